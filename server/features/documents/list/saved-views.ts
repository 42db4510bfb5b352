import type { SQL } from "drizzle-orm";
import { and, eq } from "drizzle-orm";
import { v7 as uuid } from "uuid";
import { z } from "zod";
import { savedViews } from "@/db/schema";
import { lockUser } from "@/server/features/accounts/find-user";
import type { Context, SessionContext } from "@/server/guard/context";
import { inTransaction } from "@/server/guard/context";
import { decryptIfSound, encryptColumn } from "@/server/platform/crypto/column-cipher";
import { AppError } from "@/server/platform/errors/app-error";
import { text } from "@/server/platform/text/fields";
import { documentQuery } from "../schemas";

const MOST_VIEWS = 30;

const filters = documentQuery.omit({ cursor: true, limit: true, direction: true, trashed: true });

export const newView = z.strictObject({ name: text(60), filters });
export const savedView = z.object({
  id: z.string(),
  name: z.string(),
  filters: z.record(z.string(), z.union([z.string(), z.boolean()])),
});

const placeOfView = (rowId: string): { column: string; rowId: string } => ({ column: "saved_views.filters", rowId });
const ownViews = ({ actor }: SessionContext): SQL => eq(savedViews.userId, actor.id);

/** A damaged one is left out. Saving under its name replaces it. */
export async function viewsOf(ctx: Context, userId: string): Promise<z.input<typeof savedView>[]> {
  const rows = await ctx.db.select().from(savedViews).where(eq(savedViews.userId, userId)).orderBy(savedViews.name);
  return rows.flatMap((row) => {
    const filters = decryptIfSound(ctx, placeOfView(row.id), row.filters);
    return filters ? { ...row, filters: JSON.parse(filters) } : [];
  });
}

/** It replaces the caller's view of that name. */
export function saveView(ctx: SessionContext, { name, filters }: z.output<typeof newView>): Promise<void> {
  return inTransaction(ctx, async (tx) => {
    await lockUser(tx, tx.actor.id);
    await tx.db.delete(savedViews).where(and(ownViews(tx), eq(savedViews.name, name)));
    if ((await tx.db.$count(savedViews, ownViews(tx))) >= MOST_VIEWS)
      throw new AppError("INVALID_INPUT", { field: "name", cause: "tooManyViews", values: { limit: MOST_VIEWS } });
    const id = uuid();
    await tx.db.insert(savedViews).values({
      id,
      userId: tx.actor.id,
      name,
      filters: encryptColumn(tx.keys, placeOfView(id), JSON.stringify(filters)),
    });
  });
}

export async function deleteView(ctx: SessionContext, id: string): Promise<void> {
  await ctx.db.delete(savedViews).where(and(ownViews(ctx), eq(savedViews.id, id)));
}
