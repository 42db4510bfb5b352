import { eq, inArray } from "drizzle-orm";
import { files, revisions } from "@/db/schema";
import type { FileSummary } from "@/server/features/file-store/file-name";
import { type FileRow, summarizeFile } from "@/server/features/file-store/file-name";
import type { Context } from "@/server/guard/context";

export interface StoredRevision {
  label: string;
  files: FileSummary[];
}

export interface RevisionRows {
  label: string;
  createdAt: Date;
  rows: FileRow[];
}

/** By document, oldest first. It checks nothing itself. */
export async function revisionRowsOf(ctx: Context, documentIds: string[]): Promise<Map<string, RevisionRows[]>> {
  const found = new Map(documentIds.map((id): [string, RevisionRows[]] => [id, []]));
  if (documentIds.length === 0) return found;
  const stored = await ctx.db
    .select({ documentId: revisions.documentId, label: revisions.label, createdAt: revisions.createdAt, row: files })
    .from(revisions)
    .innerJoin(files, eq(files.revisionId, revisions.id))
    .where(inArray(revisions.documentId, documentIds))
    .orderBy(revisions.id, files.id);
  for (const { documentId, label, createdAt, row } of stored) {
    const history = found.get(documentId) ?? [];
    if (history.at(-1)?.label !== label) history.push({ label, createdAt, rows: [] });
    history.at(-1)?.rows.push(row);
  }
  return found;
}

/** The same, with the files' names decrypted. */
export async function revisionsOf(ctx: Context, documentIds: string[]): Promise<Map<string, StoredRevision[]>> {
  const summarize = ({ label, rows }: RevisionRows): StoredRevision => ({
    label,
    files: rows.map((row) => summarizeFile(ctx, row)),
  });
  return new Map([...(await revisionRowsOf(ctx, documentIds))].map(([id, history]) => [id, history.map(summarize)]));
}
