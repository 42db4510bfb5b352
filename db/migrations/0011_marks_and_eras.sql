ALTER TABLE `sessions` ADD `era` int DEFAULT 0 NOT NULL;--> statement-breakpoint
ALTER TABLE `users` ADD `email_mark` varchar(22) character set ascii collate ascii_bin;--> statement-breakpoint
ALTER TABLE `users` ADD `session_era` int DEFAULT 0 NOT NULL;--> statement-breakpoint
ALTER TABLE `users` ADD `kept_session_id` varchar(36) character set ascii collate ascii_bin;