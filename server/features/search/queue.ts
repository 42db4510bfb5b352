import { and, eq, inArray, isNotNull, isNull, lte, or, type SQL, type SQLWrapper, sql } from "drizzle-orm";
import { documents, files, revisions, textAttempts } from "@/db/schema";
import type { FileRow } from "@/server/features/file-store/file-name";
import type { Context } from "@/server/guard/context";
import { preparedSelect } from "@/server/guard/rows/prepared";

export interface Claim {
  file: FileRow;
  documentId: string;
  /** Counting this one. */
  attempts: number;
}

/** Time to write the terms, after the longest that reading them may take. */
const LEASE_MARGIN_SECONDS = 120;

/** Not a join, which would let MariaDB begin elsewhere and sort the whole queue for each file. */
const ofDocument = (column: SQLWrapper): SQL => sql`(select ${column} from ${revisions}
  join ${documents} on ${documents.id} = ${revisions.documentId} where ${revisions.id} = ${files.revisionId})`;

const selectNext = preparedSelect((db) =>
  db
    .select({ file: files, documentId: sql<string>`${ofDocument(documents.id)}`, attempts: textAttempts.attempts })
    .from(files, { forceIndex: "file_text_state" })
    .leftJoin(textAttempts, eq(textAttempts.fileId, files.id))
    .where(
      and(
        eq(files.textState, "waiting"),
        inArray(files.scanState, ["unscanned", "clean"]),
        isNotNull(ofDocument(documents.searchSlot)),
        or(isNull(textAttempts.retryAt), lte(textAttempts.retryAt, sql.placeholder("now"))),
      ),
    )
    .orderBy(files.id)
    .limit(1),
);

/**
 * Takes the oldest waiting file that nobody else has. The attempt is counted before the file is opened,
 * so it counts even if the file brings down the whole server.
 */
export async function claimFile(ctx: Context): Promise<Claim | undefined> {
  for (;;) {
    const now = ctx.now();
    const [next] = await selectNext(ctx.db, { now });
    if (!next) return undefined;
    const fileId = next.file.id;
    const attempts = (next.attempts ?? 0) + 1;
    const retryAt = new Date(now.getTime() + (ctx.settings.MAX_EXTRACT_SECONDS + LEASE_MARGIN_SECONDS) * 1000);
    const [{ affectedRows: claimed }] = await (next.attempts === null
      ? ctx.db.insert(textAttempts).ignore().values({ fileId, attempts, retryAt })
      : ctx.db
          .update(textAttempts)
          .set({ attempts, retryAt })
          .where(and(eq(textAttempts.fileId, fileId), eq(textAttempts.attempts, next.attempts))));
    if (claimed) return { ...next, attempts };
  }
}

/** For a file that was interrupted through no fault of its own. */
export async function releaseClaim(ctx: Context, { file, attempts }: Claim): Promise<void> {
  await ctx.db
    .update(textAttempts)
    .set({ attempts: attempts - 1, retryAt: ctx.now() })
    .where(and(eq(textAttempts.fileId, file.id), eq(textAttempts.attempts, attempts)));
}
