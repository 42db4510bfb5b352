import { statfs } from "node:fs/promises";
import { like } from "drizzle-orm";
import { files, looseFiles } from "@/db/schema";
import { lastRecordOf } from "@/server/features/audit/last-record";
import type { Context } from "@/server/guard/context";
import { prefixes } from "@/server/platform/storage/storage";
import { daysBetween, type Finding } from "./finding";

const GIB = 2 ** 30;
const VERIFY_EVERY_DAYS = 31;

export async function checkDiskSpace({ settings }: Context): Promise<Finding[]> {
  const { DATA_DIR, FILES_DIR, S3_BUCKET, BACKUP_DIR, MAX_FILE_BYTES } = settings;
  const apart = !S3_BUCKET && !FILES_DIR.startsWith(`${DATA_DIR}/`);
  const found: Finding[] = [];
  for (const path of [DATA_DIR, apart && FILES_DIR, BACKUP_DIR]) {
    const disk = path && (await statfs(path).catch(() => undefined));
    if (!path || !disk) continue;
    const free = disk.bavail * disk.bsize;
    const values = { path, free: (free / GIB).toFixed(1) };
    if (free < GIB) found.push({ name: "diskLow", level: "problem", values });
    else
      found.push(
        free < 2 * MAX_FILE_BYTES || disk.bavail < disk.blocks / 10
          ? { name: "diskLow", level: "warning", values }
          : { name: "diskFine", level: "ok", values },
      );
  }
  return found;
}

/** Each side is read before and after the other, so that an upload or a purge under way is neither missing nor orphaned. */
async function compare(ctx: Context, prefix: string): Promise<{ held: number; missing: string[]; orphaned: string[] }> {
  const named = async (table: typeof files | typeof looseFiles): Promise<string[]> =>
    (
      await ctx.db
        .select({ name: table.storedName })
        .from(table)
        .where(like(table.storedName, `${prefix}%`))
    ).map(({ name }) => name);
  const before = await named(files);
  const stored = await ctx.storage.list(prefix);
  const present = new Set(stored);
  const loose = await named(looseFiles);
  const after = new Set(await named(files));
  const known = new Set([...before, ...loose, ...after]);
  return {
    held: after.size,
    missing: before.filter((name) => !present.has(name) && after.has(name)),
    orphaned: stored.filter((name) => !known.has(name)),
  };
}

export async function checkFiles(ctx: Context): Promise<Finding[]> {
  const parts = [];
  for (const prefix of prefixes) parts.push(await compare(ctx, prefix));
  const [missing, orphaned] = [parts.flatMap((part) => part.missing), parts.flatMap((part) => part.orphaned)];
  const some = (names: string[]): Finding["values"] => ({ count: names.length, names: names.slice(0, 5).join(", ") });
  const found: Finding[] = [];
  if (missing.length > 0) found.push({ name: "filesMissing", level: "problem", values: some(missing) });
  if (orphaned.length > 0) found.push({ name: "filesOrphaned", level: "warning", values: some(orphaned) });
  return found.length > 0
    ? found
    : [{ name: "filesFine", level: "ok", values: { count: parts.reduce((sum, part) => sum + part.held, 0) } }];
}

export async function checkBackups(ctx: Context): Promise<Finding[]> {
  const made = await lastRecordOf(ctx, "BACKUP_CREATED");
  const latest = await lastRecordOf(ctx, "BACKUP_CREATED", "BACKUP_FAILED", "BACKUP_VERIFIED");
  // A failed verification names its snapshot. A later backup reuses the same files, so only another verification clears it.
  const judged = await lastRecordOf(ctx, "BACKUP_FAILED", "BACKUP_VERIFIED");
  const unsound = judged?.action === "BACKUP_FAILED" && JSON.stringify(judged.details).includes("snapshot");
  const failed: Finding[] =
    unsound || latest?.action === "BACKUP_FAILED" ? [{ name: "backupFailed", level: "problem" }] : [];
  if (!made) return [...failed, { name: "noBackup", level: "warning" }];
  const hours = Math.floor((ctx.now().getTime() - made.time.getTime()) / 3_600_000);
  const verified = await lastRecordOf(ctx, "BACKUP_VERIFIED");
  const days = verified && daysBetween(verified.time, ctx.now());
  return [
    ...failed,
    hours > 2 * ctx.settings.BACKUP_EVERY_HOURS
      ? { name: "backupOld", level: "warning", values: { hours } }
      : { name: "backupFresh", level: "ok", values: { hours } },
    days === undefined
      ? { name: "backupUnverified", level: "warning" }
      : days > VERIFY_EVERY_DAYS
        ? { name: "backupVerifiedLongAgo", level: "warning", values: { days } }
        : { name: "backupVerified", level: "ok", values: { days } },
  ];
}
