import { and, eq, getTableColumns } from "drizzle-orm";
import { users } from "@/db/schema";
import { emailHash } from "@/server/features/accounts/contact";
import { type Context, inTransaction } from "@/server/guard/context";
import { damaged as damage, isDamaged } from "@/server/platform/crypto/damage";
import { openEnvelope, type Place, sealEnvelope } from "@/server/platform/crypto/envelope";
import { type SealedColumn, type SealedValue, sealedColumns, sealedValues, underOtherKeys } from "./sealed-columns";

/** Only if the value is still the one that was read, so that nobody's change is undone. */
async function rewrap(
  ctx: Context,
  { id, column, purpose }: SealedColumn,
  { place, envelope }: SealedValue,
): Promise<void> {
  const plain = openEnvelope(ctx.keys, purpose, place, envelope);
  const [property = ""] = Object.entries(getTableColumns(column.table)).find(([, each]) => each === column) ?? [];
  const lookUp = column === users.email && { emailHash: emailHash(ctx, plain.toString()) };
  const unchanged = and(eq(id, place.rowId), eq(column, envelope));
  const [{ affectedRows }] = await ctx.db
    .update(column.table)
    .set({ [property]: sealEnvelope(ctx.keys, purpose, place, plain), ...lookUp })
    .where(unchanged);
  if (affectedRows === 0 && (await ctx.db.$count(column.table, unchanged))) throw damage(`Row ${place.rowId} is false`);
}

/** Moves every value to the current key, a few at a time. Returns the places of those that do not open. */
export async function rewrapAll(ctx: Context, onBatch: (count: number) => void): Promise<Place[]> {
  const damaged: Place[] = [];
  for (const sealed of sealedColumns) {
    for await (const batch of sealedValues(ctx, sealed, underOtherKeys(sealed, ctx.keys.currentId))) {
      await inTransaction(ctx, async (tx) => {
        for (const value of batch) {
          await rewrap(tx, sealed, value).catch((error) => {
            if (!isDamaged(error)) throw error;
            damaged.push(value.place);
          });
        }
      });
      onBatch(batch.length);
    }
  }
  return damaged;
}
