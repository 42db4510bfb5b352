import { and, eq, isNull, sql } from "drizzle-orm";
import { imports } from "@/db/schema";
import type { ActorContext } from "@/server/guard/context";
import { AppError } from "@/server/platform/errors/app-error";

export const isOwnImport = ({ actor }: ActorContext): ReturnType<typeof sql> => sql`${imports.userId} <=> ${actor.id}`;

/** Call it in the transaction that adds to the import. An undo then waits for that, or has ended the import before. */
export async function requireOwnImport(ctx: ActorContext, id: string): Promise<void> {
  await ctx.db.execute(sql`select 1 from ${imports} where ${eq(imports.id, id)} lock in share mode`);
  const [found] = await ctx.db
    .select()
    .from(imports)
    .where(and(eq(imports.id, id), isOwnImport(ctx), isNull(imports.undoneAt)));
  if (!found) throw new AppError("NOT_FOUND", { field: "importId" });
}
