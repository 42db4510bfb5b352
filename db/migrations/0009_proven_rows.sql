CREATE TABLE `row_history` (
	`table_name` varchar(32) character set ascii collate ascii_bin NOT NULL,
	`row_key` varchar(120) character set ascii collate ascii_bin NOT NULL,
	`record_id` bigint NOT NULL,
	`was` varchar(22) character set ascii collate ascii_bin,
	`digest` varchar(22) character set ascii collate ascii_bin,
	CONSTRAINT `row_history_table_name_row_key_record_id_pk` PRIMARY KEY(`table_name`,`row_key`,`record_id`)
);
--> statement-breakpoint
ALTER TABLE `grants` ADD `digest` varchar(22) character set ascii collate ascii_bin;--> statement-breakpoint
ALTER TABLE `roles` ADD `digest` varchar(22) character set ascii collate ascii_bin;--> statement-breakpoint
ALTER TABLE `api_tokens` ADD `digest` varchar(22) character set ascii collate ascii_bin;--> statement-breakpoint
ALTER TABLE `challenges` ADD `digest` varchar(22) character set ascii collate ascii_bin;--> statement-breakpoint
ALTER TABLE `passkeys` ADD `digest` varchar(22) character set ascii collate ascii_bin;--> statement-breakpoint
ALTER TABLE `recovery_codes` ADD `digest` varchar(22) character set ascii collate ascii_bin;--> statement-breakpoint
ALTER TABLE `sso_links` ADD `digest` varchar(22) character set ascii collate ascii_bin;--> statement-breakpoint
ALTER TABLE `totp_factors` ADD `digest` varchar(22) character set ascii collate ascii_bin;--> statement-breakpoint
ALTER TABLE `document_recipients` ADD `digest` varchar(22) character set ascii collate ascii_bin;--> statement-breakpoint
ALTER TABLE `documents` ADD `digest` varchar(22) character set ascii collate ascii_bin;--> statement-breakpoint
ALTER TABLE `files` ADD `digest` varchar(22) character set ascii collate ascii_bin;--> statement-breakpoint
ALTER TABLE `revisions` ADD `digest` varchar(22) character set ascii collate ascii_bin;--> statement-breakpoint
ALTER TABLE `imports` ADD `digest` varchar(22) character set ascii collate ascii_bin;--> statement-breakpoint
ALTER TABLE `contract_parties` ADD `digest` varchar(22) character set ascii collate ascii_bin;--> statement-breakpoint
ALTER TABLE `contracts` ADD `digest` varchar(22) character set ascii collate ascii_bin;--> statement-breakpoint
ALTER TABLE `organizations` ADD `digest` varchar(22) character set ascii collate ascii_bin;--> statement-breakpoint
ALTER TABLE `projects` ADD `digest` varchar(22) character set ascii collate ascii_bin;--> statement-breakpoint
ALTER TABLE `refresh_tokens` ADD `digest` varchar(22) character set ascii collate ascii_bin;--> statement-breakpoint
ALTER TABLE `sessions` ADD `digest` varchar(22) character set ascii collate ascii_bin;--> statement-breakpoint
ALTER TABLE `manifests` ADD `digest` varchar(22) character set ascii collate ascii_bin;--> statement-breakpoint
ALTER TABLE `sent_files` ADD `digest` varchar(22) character set ascii collate ascii_bin;--> statement-breakpoint
ALTER TABLE `transmittal_answers` ADD `digest` varchar(22) character set ascii collate ascii_bin;--> statement-breakpoint
ALTER TABLE `transmittal_items` ADD `digest` varchar(22) character set ascii collate ascii_bin;--> statement-breakpoint
ALTER TABLE `transmittal_recipients` ADD `digest` varchar(22) character set ascii collate ascii_bin;--> statement-breakpoint
ALTER TABLE `transmittals` ADD `digest` varchar(22) character set ascii collate ascii_bin;--> statement-breakpoint
ALTER TABLE `uploads` ADD `digest` varchar(22) character set ascii collate ascii_bin;--> statement-breakpoint
ALTER TABLE `links` ADD `digest` varchar(22) character set ascii collate ascii_bin;--> statement-breakpoint
ALTER TABLE `passwords` ADD `replaced` boolean DEFAULT false NOT NULL;--> statement-breakpoint
ALTER TABLE `passwords` ADD `digest` varchar(22) character set ascii collate ascii_bin;--> statement-breakpoint
ALTER TABLE `users` ADD `digest` varchar(22) character set ascii collate ascii_bin;--> statement-breakpoint
CREATE INDEX `history_record` ON `row_history` (`record_id`);--> statement-breakpoint
UPDATE `passwords` JOIN (SELECT `user_id`, max(`id`) AS `newest` FROM `passwords` GROUP BY `user_id`) `each_user` USING (`user_id`)
SET `replaced` = `id` < `newest`;
