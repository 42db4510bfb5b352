import { and, eq, gt, isNull, sql } from "drizzle-orm";
import { looseFiles, organizations, storageUse, uploads } from "@/db/schema";
import { type Context, inTransaction } from "@/server/guard/context";
import { preparedSelect } from "@/server/guard/rows/prepared";
import { AppError } from "@/server/platform/errors/app-error";
import type { FileRow } from "./file-name";

// An organization's bytes are in one of three places: its files, whose sum is kept; its unfinished resumable uploads;
// and its loose files. They pass from one to the next in one transaction, so none is counted twice or missed, and what
// a crash leaves reserved goes with the sweep.

export interface Use {
  id: number;
  code: string;
  /** Null for no limit. */
  quota: number | null;
  ownQuota: number | null;
  stored: number;
  arriving: number;
}

const selectUse = preparedSelect((db) => {
  const { id, code } = organizations;
  const unfinished = and(
    eq(uploads.chargedTo, id),
    isNull(uploads.fileId),
    gt(uploads.expiresAt, sql.placeholder("now")),
  );
  const resumable = sql`select coalesce(sum(${uploads.size}), 0) from ${uploads} where ${unfinished}`;
  const plain = sql`select coalesce(sum(${looseFiles.reserved}), 0) from ${looseFiles} where ${eq(looseFiles.chargedTo, id)}`;
  return db
    .select({
      id,
      code,
      ownQuota: organizations.storageQuota,
      stored: sql`coalesce(${storageUse.bytes}, 0)`.mapWith(Number),
      arriving: sql`(${resumable}) + (${plain})`.mapWith(Number),
    })
    .from(organizations)
    .leftJoin(storageUse, eq(storageUse.organizationId, id))
    .where(sql`${id} in (${sql.placeholder("ids")})`);
});

/** It reads no file's row. */
export async function storageOf(ctx: Context, ids: number[]): Promise<Use[]> {
  const rows = ids.length > 0 ? await selectUse(ctx.db, { ids, now: ctx.now() }) : [];
  return rows.map((row) => ({ ...row, quota: row.ownQuota ?? ctx.settings.STORAGE_QUOTA_BYTES ?? null }));
}

/** Says whether the organization has a quota at all. */
export async function refuseOverQuota(ctx: Context, organizationId: number): Promise<boolean> {
  const [use] = await storageOf(ctx, [organizationId]);
  if (!use || use.quota === null) return false;
  if (use.stored + use.arriving <= use.quota) return true;
  const cause = use.ownQuota === null ? "siteQuota" : "ownQuota";
  throw new AppError("QUOTA_EXCEEDED", { cause, values: { name: use.code, limit: use.quota } });
}

/**
 * The last step of a transaction that takes room, by a file of `stored` bytes or by a reservation that it has written.
 * The sum's row stays locked until the commit, so that those who come at once are judged one after another.
 */
export async function takeRoom(tx: Context, organizationId: number, stored = 0): Promise<void> {
  await tx.db
    .insert(storageUse)
    .values({ organizationId, bytes: stored })
    .onDuplicateKeyUpdate({ set: { bytes: sql`${storageUse.bytes} + ${stored}` } });
  await refuseOverQuota(tx, organizationId);
}

/** Holds room for a loose file of this many bytes in all, for as long as it is one. */
export function reserveRoom(ctx: Context, organizationId: number, storedName: string, bytes: number): Promise<void> {
  return inTransaction(ctx, async (tx) => {
    await tx.db
      .update(looseFiles)
      .set({ chargedTo: organizationId, reserved: bytes })
      .where(eq(looseFiles.storedName, storedName));
    await takeRoom(tx, organizationId);
  });
}

/** In the transaction that deletes these files. */
export async function freeRoom(tx: Context, deleted: Pick<FileRow, "chargedTo" | "size">[]): Promise<void> {
  const freed = new Map<number, number>();
  for (const { chargedTo, size } of deleted) if (chargedTo) freed.set(chargedTo, (freed.get(chargedTo) ?? 0) + size);
  // In one order, so that two purges do not wait for each other.
  for (const [organizationId, bytes] of [...freed].sort(([a], [b]) => a - b)) {
    await tx.db
      .update(storageUse)
      .set({ bytes: sql`greatest(${storageUse.bytes} - ${bytes}, 0)` })
      .where(eq(storageUse.organizationId, organizationId));
  }
}
