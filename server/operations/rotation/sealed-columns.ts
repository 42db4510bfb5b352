import { and, getTableName, gt, isNotNull, notLike, type SQL } from "drizzle-orm";
import type { MySqlColumn } from "drizzle-orm/mysql-core";
import { files, instanceKeys, manifests, outbox, savedViews, totpFactors, uploads, users } from "@/db/schema";
import type { Context } from "@/server/guard/context";
import { unchecked } from "@/server/guard/rows/checked-database";
import { envelopePrefix, type Place } from "@/server/platform/crypto/envelope";
import type { KeyPurpose } from "@/server/platform/crypto/key-ring";

export interface SealedColumn {
  id: MySqlColumn;
  column: MySqlColumn;
  purpose: KeyPurpose;
}

/** Everything that is stored under the master key. A test searches the whole database for more. */
export const sealedColumns: SealedColumn[] = [
  { id: files.id, column: files.wrappedKey, purpose: "file-key" },
  { id: files.id, column: files.name, purpose: "column" },
  { id: uploads.id, column: uploads.wrappedKey, purpose: "file-key" },
  { id: uploads.id, column: uploads.name, purpose: "column" },
  { id: users.id, column: users.email, purpose: "column" },
  { id: users.id, column: users.phone, purpose: "column" },
  { id: totpFactors.userId, column: totpFactors.secret, purpose: "column" },
  { id: totpFactors.userId, column: totpFactors.pendingSecret, purpose: "column" },
  { id: outbox.id, column: outbox.payload, purpose: "column" },
  { id: manifests.transmittalId, column: manifests.content, purpose: "column" },
  { id: savedViews.id, column: savedViews.filters, purpose: "column" },
  { id: instanceKeys.name, column: instanceKeys.wrapped, purpose: "instance-key" },
];

export interface SealedValue {
  place: Place;
  envelope: string;
}

export const underOtherKeys = ({ column }: SealedColumn, keyId: string): SQL =>
  notLike(column, `${envelopePrefix(keyId)}%`);

export async function countUnderOtherKeys(ctx: Context): Promise<number> {
  let count = 0;
  for (const sealed of sealedColumns)
    count += await ctx.db.$count(sealed.column.table, underOtherKeys(sealed, ctx.keys.currentId));
  return count;
}

/** Those of false rows too, which the operator may yet accept. */
export async function* sealedValues(
  ctx: Context,
  { id, column }: SealedColumn,
  wanted?: SQL,
): AsyncGenerator<SealedValue[]> {
  const name = `${getTableName(column.table)}.${column.name}`;
  for (let after = ""; ; ) {
    const rows = (await unchecked(ctx.db)
      .select({ rowId: id, envelope: column })
      .from(column.table)
      .where(and(gt(id, after), isNotNull(column), wanted))
      .orderBy(id)
      .limit(200)) as { rowId: string; envelope: string }[];
    if (rows.length === 0) return;
    yield rows.map(({ rowId, envelope }) => ({ place: { column: name, rowId }, envelope }));
    after = rows.at(-1)?.rowId ?? "";
  }
}
