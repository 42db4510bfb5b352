import type { AuditAction } from "./audit/actions";

/** What the webhook can carry beside alerts, by the action of the audit record that tells of it. */
export const webhookEvents = {
  DOCUMENT_CREATED: "document.created",
  DOCUMENT_UPDATED: "document.updated",
  DOCUMENT_TRASHED: "document.trashed",
  DOCUMENT_RESTORED: "document.restored",
  DOCUMENT_PURGED: "document.purged",
  FILE_UPLOADED: "file.uploaded",
  FILE_WITHDRAWN: "file.withdrawn",
  REVISION_RELEASED: "revision.released",
  REVISION_WITHDRAWN: "revision.withdrawn",
  REVISION_RELABELLED: "revision.relabelled",
  TRANSMITTAL_ISSUED: "transmittal.issued",
  TRANSMITTAL_ACKNOWLEDGED: "transmittal.acknowledged",
  TRANSMITTAL_ANSWERED: "transmittal.answered",
  TRANSMITTAL_CANCELLED: "transmittal.cancelled",
  TRANSMITTAL_RECALLED: "transmittal.recalled",
} as const satisfies Partial<Record<AuditAction, string>>;

export const webhookEventNames = Object.values(webhookEvents);
