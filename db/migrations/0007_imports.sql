CREATE TABLE `imports` (
	`id` varchar(36) character set ascii collate ascii_bin NOT NULL,
	`user_id` varchar(36) character set ascii collate ascii_bin,
	`created_at` datetime(3) NOT NULL,
	`undone_at` datetime(3),
	CONSTRAINT `imports_id` PRIMARY KEY(`id`)
);
--> statement-breakpoint
ALTER TABLE `documents` ADD `import_id` varchar(36) character set ascii collate ascii_bin;--> statement-breakpoint
ALTER TABLE `files` ADD `import_id` varchar(36) character set ascii collate ascii_bin;--> statement-breakpoint
ALTER TABLE `revisions` ADD `date` date;--> statement-breakpoint
ALTER TABLE `imports` ADD CONSTRAINT `imports_user_id_users_id_fk` FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON DELETE no action ON UPDATE no action;--> statement-breakpoint
CREATE INDEX `import_user` ON `imports` (`user_id`,`id`);--> statement-breakpoint
ALTER TABLE `documents` ADD CONSTRAINT `documents_import_id_imports_id_fk` FOREIGN KEY (`import_id`) REFERENCES `imports`(`id`) ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `files` ADD CONSTRAINT `files_import_id_imports_id_fk` FOREIGN KEY (`import_id`) REFERENCES `imports`(`id`) ON DELETE no action ON UPDATE no action;