CREATE TABLE `number_counters` (
	`project_id` int NOT NULL,
	`pattern` varchar(125) character set utf8mb4 collate utf8mb4_uca1400_as_ci NOT NULL,
	`last` int NOT NULL,
	CONSTRAINT `number_counters_project_id_pattern_pk` PRIMARY KEY(`project_id`,`pattern`)
);
--> statement-breakpoint
CREATE TABLE `number_templates` (
	`project_id` int NOT NULL,
	`type` varchar(60) character set utf8mb4 collate utf8mb4_uca1400_as_ci NOT NULL,
	`template` varchar(120) character set utf8mb4 collate utf8mb4_uca1400_as_ci NOT NULL,
	CONSTRAINT `number_templates_project_id_type_pk` PRIMARY KEY(`project_id`,`type`)
);
--> statement-breakpoint
CREATE TABLE `manifests` (
	`transmittal_id` varchar(36) character set ascii collate ascii_bin NOT NULL,
	`content` mediumtext NOT NULL,
	CONSTRAINT `manifests_transmittal_id` PRIMARY KEY(`transmittal_id`)
);
--> statement-breakpoint
CREATE TABLE `sent_files` (
	`transmittal_id` varchar(36) character set ascii collate ascii_bin NOT NULL,
	`file_id` varchar(36) character set ascii collate ascii_bin NOT NULL,
	CONSTRAINT `sent_files_transmittal_id_file_id_pk` PRIMARY KEY(`transmittal_id`,`file_id`)
);
--> statement-breakpoint
CREATE TABLE `transmittal_answers` (
	`id` bigint AUTO_INCREMENT NOT NULL,
	`transmittal_id` varchar(36) character set ascii collate ascii_bin NOT NULL,
	`document_id` varchar(36) character set ascii collate ascii_bin NOT NULL,
	`organization_id` int NOT NULL,
	`code` varchar(40) character set utf8mb4 collate utf8mb4_uca1400_as_ci NOT NULL,
	`comment` varchar(2000) character set utf8mb4 collate utf8mb4_uca1400_as_ci,
	`answered_by` varchar(36) character set ascii collate ascii_bin,
	`answered_at` datetime(3) NOT NULL,
	CONSTRAINT `transmittal_answers_id` PRIMARY KEY(`id`)
);
--> statement-breakpoint
CREATE TABLE `transmittal_items` (
	`transmittal_id` varchar(36) character set ascii collate ascii_bin NOT NULL,
	`document_id` varchar(36) character set ascii collate ascii_bin NOT NULL,
	`revision_id` bigint NOT NULL,
	CONSTRAINT `transmittal_items_transmittal_id_document_id_pk` PRIMARY KEY(`transmittal_id`,`document_id`)
);
--> statement-breakpoint
CREATE TABLE `transmittal_notices` (
	`id` bigint AUTO_INCREMENT NOT NULL,
	`transmittal_id` varchar(36) character set ascii collate ascii_bin NOT NULL,
	`organization_id` int NOT NULL,
	`kind` varchar(16) character set ascii collate ascii_bin NOT NULL,
	`created_at` datetime(3) NOT NULL,
	CONSTRAINT `transmittal_notices_id` PRIMARY KEY(`id`)
);
--> statement-breakpoint
CREATE TABLE `transmittal_recipients` (
	`transmittal_id` varchar(36) character set ascii collate ascii_bin NOT NULL,
	`organization_id` int NOT NULL,
	`role` varchar(2) character set ascii collate ascii_bin NOT NULL,
	`issued_at` datetime(3),
	`awaiting` boolean NOT NULL DEFAULT false,
	`first_opened_at` datetime(3),
	`acknowledged_at` datetime(3),
	`acknowledged_by` varchar(36) character set ascii collate ascii_bin,
	`answered_at` datetime(3),
	`reminded_at` datetime(3),
	`recalled_at` datetime(3),
	`recalled_because` varchar(500) character set utf8mb4 collate utf8mb4_uca1400_as_ci,
	CONSTRAINT `transmittal_recipients_transmittal_id_organization_id_pk` PRIMARY KEY(`transmittal_id`,`organization_id`)
);
--> statement-breakpoint
CREATE TABLE `transmittals` (
	`id` varchar(36) character set ascii collate ascii_bin NOT NULL,
	`project_id` int NOT NULL,
	`contract_id` int,
	`sender_id` int NOT NULL,
	`state` varchar(16) character set ascii collate ascii_bin NOT NULL,
	`number` varchar(120) character set utf8mb4 collate utf8mb4_uca1400_as_ci,
	`subject` varchar(500) character set utf8mb4 collate utf8mb4_uca1400_as_ci NOT NULL,
	`purpose` varchar(16) character set ascii collate ascii_bin NOT NULL,
	`respond_by` date,
	`dated_at` datetime(3) NOT NULL,
	`search_text` mediumtext character set utf8mb4 collate utf8mb4_bin NOT NULL,
	`cancelled_at` datetime(3),
	`cancelled_because` varchar(500) character set utf8mb4 collate utf8mb4_uca1400_as_ci,
	`created_by` varchar(36) character set ascii collate ascii_bin,
	CONSTRAINT `transmittals_id` PRIMARY KEY(`id`),
	CONSTRAINT `transmittal_number` UNIQUE(`project_id`,`number`)
);
--> statement-breakpoint
ALTER TABLE `projects` ADD `answer_codes` mediumtext character set utf8mb4 collate utf8mb4_bin;--> statement-breakpoint
ALTER TABLE `users` ADD `transmittal_mail` boolean DEFAULT true NOT NULL;--> statement-breakpoint
ALTER TABLE `number_counters` ADD CONSTRAINT `number_counters_project_id_projects_id_fk` FOREIGN KEY (`project_id`) REFERENCES `projects`(`id`) ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `number_templates` ADD CONSTRAINT `number_templates_project_id_projects_id_fk` FOREIGN KEY (`project_id`) REFERENCES `projects`(`id`) ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `manifests` ADD CONSTRAINT `manifests_transmittal_id_transmittals_id_fk` FOREIGN KEY (`transmittal_id`) REFERENCES `transmittals`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `sent_files` ADD CONSTRAINT `sent_files_transmittal_id_transmittals_id_fk` FOREIGN KEY (`transmittal_id`) REFERENCES `transmittals`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `sent_files` ADD CONSTRAINT `sent_files_file_id_files_id_fk` FOREIGN KEY (`file_id`) REFERENCES `files`(`id`) ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `transmittal_answers` ADD CONSTRAINT `transmittal_answers_transmittal_id_transmittals_id_fk` FOREIGN KEY (`transmittal_id`) REFERENCES `transmittals`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `transmittal_answers` ADD CONSTRAINT `transmittal_answers_organization_id_organizations_id_fk` FOREIGN KEY (`organization_id`) REFERENCES `organizations`(`id`) ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `transmittal_answers` ADD CONSTRAINT `transmittal_answers_answered_by_users_id_fk` FOREIGN KEY (`answered_by`) REFERENCES `users`(`id`) ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `transmittal_items` ADD CONSTRAINT `transmittal_items_transmittal_id_transmittals_id_fk` FOREIGN KEY (`transmittal_id`) REFERENCES `transmittals`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `transmittal_items` ADD CONSTRAINT `transmittal_items_document_id_documents_id_fk` FOREIGN KEY (`document_id`) REFERENCES `documents`(`id`) ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `transmittal_items` ADD CONSTRAINT `transmittal_items_revision_id_revisions_id_fk` FOREIGN KEY (`revision_id`) REFERENCES `revisions`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `transmittal_notices` ADD CONSTRAINT `transmittal_notices_transmittal_id_transmittals_id_fk` FOREIGN KEY (`transmittal_id`) REFERENCES `transmittals`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `transmittal_recipients` ADD CONSTRAINT `transmittal_recipients_transmittal_id_transmittals_id_fk` FOREIGN KEY (`transmittal_id`) REFERENCES `transmittals`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `transmittal_recipients` ADD CONSTRAINT `transmittal_recipients_organization_id_organizations_id_fk` FOREIGN KEY (`organization_id`) REFERENCES `organizations`(`id`) ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `transmittal_recipients` ADD CONSTRAINT `transmittal_recipients_acknowledged_by_users_id_fk` FOREIGN KEY (`acknowledged_by`) REFERENCES `users`(`id`) ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `transmittals` ADD CONSTRAINT `transmittals_project_id_projects_id_fk` FOREIGN KEY (`project_id`) REFERENCES `projects`(`id`) ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `transmittals` ADD CONSTRAINT `transmittals_contract_id_contracts_id_fk` FOREIGN KEY (`contract_id`) REFERENCES `contracts`(`id`) ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `transmittals` ADD CONSTRAINT `transmittals_sender_id_organizations_id_fk` FOREIGN KEY (`sender_id`) REFERENCES `organizations`(`id`) ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `transmittals` ADD CONSTRAINT `transmittals_created_by_users_id_fk` FOREIGN KEY (`created_by`) REFERENCES `users`(`id`) ON DELETE no action ON UPDATE no action;--> statement-breakpoint
CREATE INDEX `inbox` ON `transmittal_recipients` (`organization_id`,`issued_at`);--> statement-breakpoint
CREATE INDEX `inbox_awaiting` ON `transmittal_recipients` (`organization_id`,`awaiting`,`issued_at`);--> statement-breakpoint
CREATE INDEX `inbox_new` ON `transmittal_recipients` (`organization_id`,`first_opened_at`);--> statement-breakpoint
CREATE INDEX `transmittal_outbox` ON `transmittals` (`sender_id`,`dated_at`);--> statement-breakpoint
CREATE INDEX `transmittal_state` ON `transmittals` (`state`,`sender_id`);--> statement-breakpoint
CREATE INDEX `transmittal_date` ON `transmittals` (`dated_at`);--> statement-breakpoint
CREATE INDEX `transmittal_due` ON `transmittals` (`respond_by`);--> statement-breakpoint
-- Whoever could grant Document Control, or manage those who hold it, still can now that it sends.
UPDATE `roles` SET `permissions` = json_array_append(`permissions`, '$', 'document.send')
WHERE json_contains(`permissions`, '["document.read","document.download","document.create","document.edit","document.delete","document.import"]')
	AND json_overlaps(`permissions`, '["access.grant","user.manage"]') AND NOT json_contains(`permissions`, '"document.send"');--> statement-breakpoint
UPDATE `api_tokens` SET `permissions` = json_array_append(`permissions`, '$', 'document.send')
WHERE json_contains(`permissions`, '["document.read","document.download","document.create","document.edit","document.delete","document.import"]')
	AND json_overlaps(`permissions`, '["access.grant","user.manage"]') AND NOT json_contains(`permissions`, '"document.send"');
