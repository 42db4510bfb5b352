export interface Entity {
  type:
    | "user"
    | "session"
    | "organization"
    | "project"
    | "contract"
    | "role"
    | "grant"
    | "document"
    | "file"
    | "alert"
    | "import"
    | "transmittal";
  id: string;
}

/** Settles who may read a record, for good: the auditors of that place, or of the document's originator. */
export interface AuditScope {
  organizationId?: number | null;
  projectId?: number | null;
  contractId?: number | null;
  originatorId?: number;
  documentId?: string;
  /** Either keeps the record from every auditor but the originator's own people and global ones. */
  internal?: boolean;
  draft?: boolean;
  /** Organizations whose own auditors read it too. */
  parties?: readonly number[];
  /** Keeps the record from those auditors of its place who belong to none of `parties`. */
  transmittalId?: string;
}
