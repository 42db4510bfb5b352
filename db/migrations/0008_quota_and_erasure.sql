CREATE TABLE `storage_use` (
	`organization_id` int NOT NULL,
	`bytes` bigint NOT NULL,
	CONSTRAINT `storage_use_organization_id` PRIMARY KEY(`organization_id`)
);
--> statement-breakpoint
ALTER TABLE `files` ADD `charged_to` int;--> statement-breakpoint
ALTER TABLE `loose_files` ADD `charged_to` int;--> statement-breakpoint
ALTER TABLE `loose_files` ADD `reserved` bigint;--> statement-breakpoint
ALTER TABLE `organizations` ADD `storage_quota` bigint;--> statement-breakpoint
ALTER TABLE `uploads` ADD `charged_to` int;--> statement-breakpoint
ALTER TABLE `users` ADD `erased_at` datetime(3);--> statement-breakpoint
CREATE INDEX `loose_file_charged` ON `loose_files` (`charged_to`);--> statement-breakpoint
CREATE INDEX `upload_charged` ON `uploads` (`charged_to`,`file_id`);--> statement-breakpoint
-- The uploader's organization at the time: for someone who has moved since, the one that the next move left.
UPDATE `files` JOIN `revisions` ON `revisions`.`id` = `files`.`revision_id`
	JOIN `documents` ON `documents`.`id` = `revisions`.`document_id`
	LEFT JOIN `users` ON `users`.`id` = `files`.`uploaded_by`
SET `charged_to` = coalesce((
	SELECT `organizations`.`id` FROM `organizations` WHERE `organizations`.`code` = coalesce((
		SELECT coalesce(json_value(`details`, '$.old.organization'), '') COLLATE utf8mb4_uca1400_as_ci
		FROM `audit_logs` FORCE INDEX (`audit_action`)
		WHERE `action` = 'USER_MOVED' AND `entity_id` = `users`.`id` AND `time` >= `files`.`created_at`
		ORDER BY `time`, `audit_logs`.`id` LIMIT 1
	), (SELECT `code` FROM `organizations` `employer` WHERE `employer`.`id` = `users`.`organization_id`))
), `originator_id`);--> statement-breakpoint
INSERT INTO `storage_use` SELECT `charged_to`, sum(`size`) FROM `files` WHERE `charged_to` IS NOT NULL GROUP BY `charged_to`
ON DUPLICATE KEY UPDATE `bytes` = VALUES(`bytes`);--> statement-breakpoint
UPDATE `uploads` JOIN `users` ON `users`.`id` = `uploads`.`user_id` JOIN `documents` ON `documents`.`id` = `uploads`.`document_id`
SET `charged_to` = coalesce(`users`.`organization_id`, `originator_id`);
