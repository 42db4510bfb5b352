CREATE TABLE `former_numbers` (
	`number` varchar(120) character set utf8mb4 collate utf8mb4_uca1400_as_ci NOT NULL,
	`document_id` varchar(36) character set ascii collate ascii_bin NOT NULL,
	CONSTRAINT `former_numbers_number_document_id_pk` PRIMARY KEY(`number`,`document_id`)
);
--> statement-breakpoint
CREATE TABLE `document_reads` (
	`user_id` varchar(36) character set ascii collate ascii_bin NOT NULL,
	`document_id` varchar(36) character set ascii collate ascii_bin NOT NULL,
	`seen` datetime(3) NOT NULL,
	`opened_at` datetime(3),
	CONSTRAINT `document_reads_user_id_document_id_pk` PRIMARY KEY(`user_id`,`document_id`)
);
--> statement-breakpoint
CREATE TABLE `saved_views` (
	`id` varchar(36) character set ascii collate ascii_bin NOT NULL,
	`user_id` varchar(36) character set ascii collate ascii_bin NOT NULL,
	`name` varchar(60) character set utf8mb4 collate utf8mb4_uca1400_as_ci NOT NULL,
	`filters` text NOT NULL,
	CONSTRAINT `saved_views_id` PRIMARY KEY(`id`),
	CONSTRAINT `view_name` UNIQUE(`user_id`,`name`)
);
--> statement-breakpoint
CREATE TABLE `uploads` (
	`id` varchar(36) character set ascii collate ascii_bin NOT NULL,
	`user_id` varchar(36) character set ascii collate ascii_bin NOT NULL,
	`document_id` varchar(36) character set ascii collate ascii_bin NOT NULL,
	`label` varchar(20) character set utf8mb4 collate utf8mb4_uca1400_as_ci NOT NULL,
	`revision_id` bigint,
	`draft` boolean NOT NULL,
	`unlabelled` boolean NOT NULL,
	`name` varchar(1500) character set ascii collate ascii_bin,
	`wrapped_key` varchar(200) character set ascii collate ascii_bin,
	`size` bigint NOT NULL,
	`received` bigint NOT NULL DEFAULT 0,
	`runs` mediumtext character set utf8mb4 collate utf8mb4_bin NOT NULL,
	`tail` mediumblob,
	`file_id` varchar(36) character set ascii collate ascii_bin,
	`holder` varchar(36) character set ascii collate ascii_bin,
	`held_at` datetime(3),
	`wanted` boolean NOT NULL DEFAULT false,
	`expires_at` datetime(3) NOT NULL,
	CONSTRAINT `uploads_id` PRIMARY KEY(`id`)
);
--> statement-breakpoint
DROP INDEX `document_by_number` ON `documents`;--> statement-breakpoint
DROP INDEX `document_by_title` ON `documents`;--> statement-breakpoint
ALTER TABLE `documents` ADD `number_key` varchar(180) character set utf8mb4 collate utf8mb4_uca1400_as_ci DEFAULT '' NOT NULL;--> statement-breakpoint
ALTER TABLE `documents` ADD `title_key` varchar(750) character set utf8mb4 collate utf8mb4_uca1400_as_ci DEFAULT '' NOT NULL;--> statement-breakpoint
ALTER TABLE `documents` ADD `updated_at` datetime(3) DEFAULT '1970-01-01' NOT NULL;--> statement-breakpoint
ALTER TABLE `loose_files` ADD `upload_id` varchar(36) character set ascii collate ascii_bin;--> statement-breakpoint
ALTER TABLE `alerts` ADD `note` varchar(500) character set utf8mb4 collate utf8mb4_uca1400_as_ci;--> statement-breakpoint
ALTER TABLE `users` ADD `read_up_to` datetime(3);--> statement-breakpoint
ALTER TABLE `document_reads` ADD CONSTRAINT `document_reads_user_id_users_id_fk` FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `document_reads` ADD CONSTRAINT `document_reads_document_id_documents_id_fk` FOREIGN KEY (`document_id`) REFERENCES `documents`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `saved_views` ADD CONSTRAINT `saved_views_user_id_users_id_fk` FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `uploads` ADD CONSTRAINT `uploads_user_id_users_id_fk` FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `uploads` ADD CONSTRAINT `uploads_document_id_documents_id_fk` FOREIGN KEY (`document_id`) REFERENCES `documents`(`id`) ON DELETE no action ON UPDATE no action;--> statement-breakpoint
UPDATE `documents` SET
	`number_key` = natural_sort_key(replace(replace(replace(replace(replace(replace(replace(replace(replace(replace(regexp_replace(regexp_replace(`number`, '[\\s\\p{Z}]+', ' '), '[\\p{Pd}\\x{2212}]', '-'), '๐', '0'), '๑', '1'), '๒', '2'), '๓', '3'), '๔', '4'), '๕', '5'), '๖', '6'), '๗', '7'), '๘', '8'), '๙', '9')),
	`title_key` = natural_sort_key(replace(replace(replace(replace(replace(replace(replace(replace(replace(replace(regexp_replace(regexp_replace(`title`, '[\\s\\p{Z}]+', ' '), '[\\p{Pd}\\x{2212}]', '-'), '๐', '0'), '๑', '1'), '๒', '2'), '๓', '3'), '๔', '4'), '๕', '5'), '๖', '6'), '๗', '7'), '๘', '8'), '๙', '9')),
	`updated_at` = greatest(`created_at`, coalesce((
		SELECT max(`files`.`created_at`) FROM `revisions` JOIN `files` ON `files`.`revision_id` = `revisions`.`id`
		WHERE `document_id` = `documents`.`id` AND NOT `files`.`draft`
	), `created_at`));--> statement-breakpoint
UPDATE `documents` JOIN (
	SELECT `document_id`, max(`time`) `time` FROM `audit_logs` WHERE `action` = 'DOCUMENT_UPDATED' GROUP BY `document_id`
) `edits` ON `documents`.`id` = `edits`.`document_id`
SET `updated_at` = greatest(`updated_at`, `edits`.`time`);--> statement-breakpoint
-- The log knows who has read what.
INSERT IGNORE INTO `document_reads`
SELECT `users`.`id`, `documents`.`id`, max(`time`), max(if(`action` = 'DOCUMENT_VIEWED', `time`, NULL))
FROM `audit_logs`
JOIN `users` ON `users`.`id` = `audit_logs`.`user_id`
JOIN `documents` ON `documents`.`id` = `audit_logs`.`document_id`
WHERE `action` IN ('DOCUMENT_VIEWED', 'DOCUMENT_CREATED', 'DOCUMENT_UPDATED', 'FILE_UPLOADED')
GROUP BY `users`.`id`, `documents`.`id`;--> statement-breakpoint
CREATE INDEX `opened_lately` ON `document_reads` (`user_id`,`opened_at`);--> statement-breakpoint
CREATE INDEX `upload_open` ON `uploads` (`user_id`,`file_id`);--> statement-breakpoint
CREATE INDEX `upload_expiry` ON `uploads` (`expires_at`);--> statement-breakpoint
ALTER TABLE `loose_files` ADD CONSTRAINT `loose_files_upload_id_uploads_id_fk` FOREIGN KEY (`upload_id`) REFERENCES `uploads`(`id`) ON DELETE set null ON UPDATE no action;--> statement-breakpoint
CREATE INDEX `document_by_update` ON `documents` (`updated_at`,`id`);--> statement-breakpoint
CREATE INDEX `document_in_number_order` ON `documents` (`number_key`,`id`);--> statement-breakpoint
CREATE INDEX `document_in_title_order` ON `documents` (`title_key`,`id`);--> statement-breakpoint
INSERT IGNORE INTO `former_numbers`
SELECT json_value(`details`, '$.old.number'), `document_id` FROM `audit_logs`
WHERE `action` = 'DOCUMENT_UPDATED' AND `document_id` IS NOT NULL AND json_value(`details`, '$.old.number') IS NOT NULL;
