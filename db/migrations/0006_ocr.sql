CREATE TABLE `ocr_jobs` (
	`file_id` varchar(36) character set ascii collate ascii_bin NOT NULL,
	`scans` mediumtext character set utf8mb4 collate utf8mb4_bin NOT NULL,
	`pages` int NOT NULL,
	`done` int NOT NULL DEFAULT 0,
	`failed` int NOT NULL DEFAULT 0,
	`priority` int,
	`attempts` int NOT NULL DEFAULT 0,
	`claim` varchar(36) character set ascii collate ascii_bin,
	`due_at` datetime(3) NOT NULL,
	CONSTRAINT `ocr_jobs_file_id` PRIMARY KEY(`file_id`)
);
--> statement-breakpoint
ALTER TABLE `search_index` ADD `ocr_missing` boolean DEFAULT false NOT NULL;--> statement-breakpoint
ALTER TABLE `ocr_jobs` ADD CONSTRAINT `ocr_jobs_file_id_files_id_fk` FOREIGN KEY (`file_id`) REFERENCES `files`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
CREATE INDEX `ocr_job_priority` ON `ocr_jobs` (`priority`,`file_id`);