import type { Outputs } from "@/components/api/trpc";

export type DocumentDetail = Outputs["documents"]["get"];

export type Revision = DocumentDetail["revisions"][number];

export type FileDetail = Revision["files"][number];

/** Whether the server would take a change from this viewer. */
export function isChangeable({ permissions, trashedAt, archived }: DocumentDetail): boolean {
  return permissions.includes("document.edit") && !trashedAt && !archived;
}
