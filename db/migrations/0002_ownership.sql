CREATE TABLE `audit_early_documents` (
	`document_id` varchar(36) character set ascii collate ascii_bin NOT NULL,
	`last_record_id` bigint NOT NULL,
	`organization_id` int NOT NULL,
	`project_id` int NOT NULL,
	`contract_id` int,
	`originator_id` int NOT NULL,
	`internal` boolean NOT NULL,
	CONSTRAINT `audit_early_documents_document_id` PRIMARY KEY(`document_id`)
);
--> statement-breakpoint
CREATE TABLE `audit_parties` (
	`record_id` bigint NOT NULL,
	`organization_id` int NOT NULL,
	`time` datetime(3) NOT NULL,
	CONSTRAINT `audit_parties_record_id_organization_id_pk` PRIMARY KEY(`record_id`,`organization_id`)
);
--> statement-breakpoint
ALTER TABLE `documents` ADD `filed_by_id` int;--> statement-breakpoint
ALTER TABLE `files` ADD `draft` boolean DEFAULT false NOT NULL;--> statement-breakpoint
ALTER TABLE `files` ADD `withdrawn_at` datetime(3);--> statement-breakpoint
ALTER TABLE `files` ADD `withdrawn_because` varchar(500) character set utf8mb4 collate utf8mb4_uca1400_as_ci;--> statement-breakpoint
ALTER TABLE `revisions` ADD `position` int DEFAULT 0 NOT NULL;--> statement-breakpoint
ALTER TABLE `revisions` ADD `draft` boolean DEFAULT false NOT NULL;--> statement-breakpoint
ALTER TABLE `revisions` ADD `withdrawn_at` datetime(3);--> statement-breakpoint
ALTER TABLE `revisions` ADD `withdrawn_because` varchar(500) character set utf8mb4 collate utf8mb4_uca1400_as_ci;--> statement-breakpoint
ALTER TABLE `revisions` ADD `standing` boolean DEFAULT true;--> statement-breakpoint
ALTER TABLE `projects` ADD `hold` boolean DEFAULT false NOT NULL;--> statement-breakpoint
ALTER TABLE `revisions` ADD CONSTRAINT `revision_standing_label` UNIQUE(`document_id`,`label`,`standing`);--> statement-breakpoint
CREATE INDEX `party_time` ON `audit_parties` (`organization_id`,`time`);--> statement-breakpoint
ALTER TABLE `documents` ADD CONSTRAINT `documents_filed_by_id_organizations_id_fk` FOREIGN KEY (`filed_by_id`) REFERENCES `organizations`(`id`) ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `revisions` DROP INDEX `revision_label`;--> statement-breakpoint
-- The creator's organization at the time: for someone who has moved since, the one that the next move left.
UPDATE `documents` JOIN `users` ON `users`.`id` = `documents`.`created_by`
SET `filed_by_id` = nullif((
	SELECT `organizations`.`id` FROM `organizations` WHERE `organizations`.`code` = coalesce((
		SELECT coalesce(json_value(`details`, '$.old.organization'), '') COLLATE utf8mb4_uca1400_as_ci
		FROM `audit_logs` FORCE INDEX (`audit_action`)
		WHERE `action` = 'USER_MOVED' AND `entity_id` = `users`.`id` AND `time` >= `documents`.`created_at`
		ORDER BY `time`, `audit_logs`.`id` LIMIT 1
	), (SELECT `code` FROM `organizations` `employer` WHERE `employer`.`id` = `users`.`organization_id`))
), `originator_id`);--> statement-breakpoint
INSERT IGNORE INTO `audit_early_documents`
SELECT `documents`.`id`, (SELECT coalesce(max(`id`), 0) FROM `audit_logs`), `owner_id`, `project_id`, `contract_id`, `originator_id`, `internal`
FROM `documents` JOIN `projects` ON `projects`.`id` = `documents`.`project_id`;--> statement-breakpoint
-- Whoever held every permission still does, and so can still grant Superadmin and manage those who hold it.
UPDATE `roles` SET `permissions` = json_array_append(`permissions`, '$', 'document.editOthers')
WHERE json_contains(`permissions`, '["document.read","document.download","document.create","document.edit","document.delete","document.import","access.grant","audit.read","project.edit","contract.create","contract.edit","project.create","user.manage","role.manage","organization.manage"]')
	AND NOT json_contains(`permissions`, '"document.editOthers"');--> statement-breakpoint
UPDATE `api_tokens` SET `permissions` = json_array_append(`permissions`, '$', 'document.editOthers')
WHERE json_contains(`permissions`, '["document.read","document.download","document.create","document.edit","document.delete","document.import","access.grant","audit.read","project.edit","contract.create","contract.edit","project.create","user.manage","role.manage","organization.manage"]')
	AND NOT json_contains(`permissions`, '"document.editOthers"');
