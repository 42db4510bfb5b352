-- The new indexes take the space that the old ones leave, and are built in one pass over the table.
ALTER TABLE `audit_logs`
	DROP INDEX `audit_organization_action`,
	DROP INDEX `audit_project_action`,
	DROP INDEX `audit_contract_action`,
	DROP INDEX `audit_originator_action`,
	DROP INDEX `audit_organization_username`,
	DROP INDEX `audit_action`,
	DROP INDEX `audit_username`,
	DROP INDEX `audit_organization`,
	DROP INDEX `audit_project`,
	DROP INDEX `audit_contract`,
	DROP INDEX `audit_originator`;--> statement-breakpoint
ALTER TABLE `audit_logs`
	ADD INDEX `audit_action` (`action`,`time`),
	ADD INDEX `audit_organization` (`organization_id`,`time`),
	ADD INDEX `audit_project` (`project_id`,`time`),
	ADD INDEX `audit_contract` (`contract_id`,`time`),
	ADD INDEX `audit_originator` (`originator_id`,`time`),
	ADD INDEX `audit_action_place` (`action`,`organization_id`,`project_id`,`contract_id`,`originator_id`,`time`),
	ADD INDEX `audit_username` (`username`,`time`,`id`,`action`,`organization_id`,`project_id`,`contract_id`,`originator_id`);
