import type { ListedDocument } from "./group-rows";
import type { RegisterRow } from "./parse-row";

export interface ImportedRow {
  row: number;
  /** Where several were read. */
  sheet?: string;
  number: string;
  title: string | null;
  date: string | null;
  originator: string | null;
  recipients: string[];
  type: string | null;
  project: string;
  contract: string | null;
  revision: string;
  /** Its path in the folder, where it was found there. */
  file: string | null;
  tags: string[];
  internal: boolean;
  /** As things stood before the import. */
  status: "new document" | "new file" | "exists";
}

const NONE: string[] = [];

export function understood(listed: RegisterRow, document: ListedDocument, status: ImportedRow["status"]): ImportedRow {
  const { row, revisionDate = null, date = revisionDate, revision, path, file = null } = listed;
  const { number, title = null, originator = null, recipients = NONE, type = null } = document;
  const { project, contract = null, tags = NONE, internal = false } = document;
  return {
    row,
    number,
    title,
    date,
    originator,
    recipients,
    type,
    project,
    contract,
    revision,
    file: path ?? file,
    tags,
    internal,
    status,
  };
}
