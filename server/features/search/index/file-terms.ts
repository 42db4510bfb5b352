import type { SQL, SQLWrapper } from "drizzle-orm";
import { and, eq, inArray, isNull, sql } from "drizzle-orm";
import { anyRow } from "@/db/any-row";
import { files, fileTerms, revisions } from "@/db/schema";
import type { Context } from "@/server/guard/context";

const TERM_BYTES = 6;

function pack(hashes: Iterable<number>): Buffer {
  // Sorted, or their order would be that of the text.
  const sorted = Float64Array.from(hashes).sort();
  const packed = Buffer.alloc(sorted.length * TERM_BYTES);
  for (const [index, hash] of sorted.entries()) packed.writeUIntBE(hash, index * TERM_BYTES, TERM_BYTES);
  return packed;
}

export async function keepFileTerms(ctx: Context, fileId: string, hashes: Iterable<number>): Promise<void> {
  await ctx.db
    .insert(fileTerms)
    .values({ fileId, terms: pack(hashes) })
    .onDuplicateKeyUpdate({ set: { terms: sql`values(terms)` } });
}

/** A match astride two hashes is as unlikely as two terms with one hash. */
export function fileHolds(fileId: SQLWrapper, hashes: readonly number[]): SQL {
  const each = hashes.map((hash) => sql`instr(${fileTerms.terms}, ${pack([hash])})`);
  return anyRow(sql`${fileTerms} where ${fileTerms.fileId} = ${fileId} and ${and(...each) ?? sql`false`}`);
}

/**
 * Call it when readers begin to differ in which of a document's files they may open. A file that version 0.1.0 indexed
 * has no terms of its own; it is read again, and until then is not found by those readers.
 */
export async function tellFilesApart(ctx: Context, documentIds: string[]): Promise<void> {
  const untold = await ctx.db
    .select({ id: files.id })
    .from(revisions)
    .innerJoin(files, eq(files.revisionId, revisions.id))
    .leftJoin(fileTerms, eq(fileTerms.fileId, files.id))
    .where(
      and(
        inArray(revisions.documentId, documentIds),
        inArray(files.textState, ["indexed", "partly-indexed"]),
        isNull(fileTerms.fileId),
      ),
    );
  if (untold.length > 0)
    await ctx.db
      .update(files)
      .set({ textState: "waiting" })
      .where(
        inArray(
          files.id,
          untold.map(({ id }) => id),
        ),
      );
}
