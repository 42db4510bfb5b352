CREATE TABLE `file_texts` (
	`file_id` varchar(36) character set ascii collate ascii_bin NOT NULL,
	`part` int NOT NULL,
	`sealed` mediumblob NOT NULL,
	CONSTRAINT `file_texts_file_id_part_pk` PRIMARY KEY(`file_id`,`part`)
);
--> statement-breakpoint
ALTER TABLE `files` ADD `kept_state` varchar(16) character set ascii collate ascii_bin;--> statement-breakpoint
ALTER TABLE `file_texts` ADD CONSTRAINT `file_texts_file_id_files_id_fk` FOREIGN KEY (`file_id`) REFERENCES `files`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
-- No text was kept before, so every file is read again.
UPDATE `files` SET `text_state` = 'waiting';--> statement-breakpoint
DELETE FROM `text_attempts`;
