import { lastRecordOf } from "@/server/features/audit/last-record";
import type { Context } from "@/server/guard/context";

const HOUR_MS = 3_600_000;

async function isDue(ctx: Context): Promise<boolean> {
  const hoursSince = (time: Date | undefined): number =>
    Math.abs(ctx.now().getTime() - (time?.getTime() ?? 0)) / HOUR_MS;
  const [made, failed] = [await lastRecordOf(ctx, "BACKUP_CREATED"), await lastRecordOf(ctx, "BACKUP_FAILED")];
  return hoursSince(made?.time) >= ctx.settings.BACKUP_EVERY_HOURS && hoursSince(failed?.time) >= 1;
}

export async function backUpWhenDue(ctx: Context, stopped = new AbortController().signal): Promise<void> {
  const { BACKUP_DIR: to, BACKUP_RECIPIENT: recipient, BACKUP_KEEP: keep } = ctx.settings;
  if (!to || !recipient) return;
  await ctx.database.alone("backup schedule", async () => {
    if (!(await isDue(ctx))) return;
    const { createBackup } = await import("./create-backup");
    ctx.log.info(await createBackup(ctx, { to, recipient, keep, stopped, onProgress() {} }), "made a backup");
  });
}
