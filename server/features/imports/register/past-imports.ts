import { and, desc, isNotNull, sql } from "drizzle-orm";
import { v7 as uuid } from "uuid";
import { z } from "zod";
import { documents, files, imports } from "@/db/schema";
import { isOwnImport } from "@/server/features/documents/own-import";
import { type ActorContext, inTransaction } from "@/server/guard/context";
import { record } from "@/server/guard/record/record";
import { isoTime } from "@/server/platform/text/fields";

const MOST_LISTED = 10;

export const pastImport = z.object({ id: z.string(), createdAt: isoTime, documents: z.number(), files: z.number() });

export function beginImport(
  ctx: ActorContext,
  details: { rows: number; documents: number; files: number },
): Promise<string> {
  return inTransaction(ctx, async (tx) => {
    const id = uuid();
    await tx.db.insert(imports).values({ id, userId: tx.actor.id, createdAt: tx.now() });
    const scope = { organizationId: tx.actor.organizationId };
    await record(tx, { action: "REGISTER_IMPORT_STARTED", entity: { type: "import", id }, scope, details });
    return id;
  });
}

/** The caller's latest imports of which something is left. */
export function listImports(ctx: ActorContext): Promise<z.input<typeof pastImport>[]> {
  const own = sql`${sql.identifier("imports")}.id`;
  const documentsLeft = sql<number>`(select count(*) from ${documents} where import_id = ${own} and kept)`.mapWith(
    Number,
  );
  const filesLeft =
    sql<number>`(select count(*) from ${files} where import_id = ${own} and withdrawn_at is null)`.mapWith(Number);
  return ctx.db
    .select({ id: imports.id, createdAt: imports.createdAt, documents: documentsLeft, files: filesLeft })
    .from(imports)
    .where(and(isOwnImport(ctx), sql`${documentsLeft} + ${filesLeft} > 0`))
    .orderBy(desc(imports.id))
    .limit(MOST_LISTED);
}

export async function undoneImports(ctx: ActorContext): Promise<Set<string>> {
  const rows = await ctx.db.select({ id: imports.id }).from(imports).where(isNotNull(imports.undoneAt));
  return new Set(rows.map(({ id }) => id));
}
