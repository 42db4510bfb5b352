import { and, eq, gt, notExists } from "drizzle-orm";
import { auditLogs, files } from "@/db/schema";
import { lastRecordOf } from "@/server/features/audit/last-record";
import { sweepLooseFiles } from "@/server/features/file-store/loose-files";
import type { Context } from "@/server/guard/context";
import { record } from "@/server/guard/record/record";
import { unchecked } from "@/server/guard/rows/checked-database";
import { OperatorError } from "@/server/platform/errors/operator-error";
import { reencryptFile } from "./reencrypt-file";

export interface Watching {
  stopped: AbortSignal;
  onProgress(done: number, total: number): void;
}

export interface Reencrypted {
  reencrypted: number;
  /** The ids of those that do not decrypt to their SHA-256 or whose rows are false, and were left as they are. */
  damaged: string[];
  /** When the interrupted run began that this one finished. */
  resumed?: Date;
}

/** A false row too, so that its file is named and not passed over. */
const hasRow = async (ctx: Context, id: string): Promise<boolean> =>
  (await unchecked(ctx.db).$count(files, eq(files.id, id))) > 0;

async function reencryptEach(ctx: Context, ids: string[], { stopped, onProgress }: Watching): Promise<Reencrypted> {
  const result: Reencrypted = { reencrypted: 0, damaged: [] };
  for (const [index, id] of ids.entries()) {
    stopped.throwIfAborted();
    const [file] = await ctx.db.select().from(files).where(eq(files.id, id));
    if (file && (await reencryptFile(ctx, file, stopped))) result.reencrypted++;
    else if (await hasRow(ctx, id)) result.damaged.push(id);
    onProgress(index + 1, ids.length);
  }
  return result;
}

export async function reencryptSome(ctx: Context, ids: string[], watching: Watching): Promise<Reencrypted> {
  for (const id of ids) {
    if (!/^[\da-f-]{36}$/.test(id) || !(await hasRow(ctx, id)))
      throw new OperatorError(`There is no file ${id}, so nothing was changed.`);
  }
  return reencryptEach(ctx, [...new Set(ids)], watching);
}

/** The audit log says how far a run has come, since each file's record commits with its new key. */
export async function reencryptAll(ctx: Context, watching: Watching): Promise<Reencrypted> {
  const last = await lastRecordOf(ctx, "REENCRYPTION_BEGUN", "REENCRYPTION_FINISHED");
  const keyId = ctx.keys.currentId;
  // What a run did under an earlier master key may have leaked with that key.
  const begun = last?.action === "REENCRYPTION_BEGUN" && last.details.keyId === keyId ? last : undefined;
  if (!begun) await record(ctx, { action: "REENCRYPTION_BEGUN", details: { keyId } });
  const doneSince = (recordId: number): ReturnType<typeof and> =>
    and(eq(auditLogs.entityId, files.id), eq(auditLogs.action, "FILE_REENCRYPTED"), gt(auditLogs.id, recordId));
  const left = await unchecked(ctx.db)
    .select({ id: files.id })
    .from(files)
    .where(
      begun &&
        notExists(
          ctx.db
            .select({ id: auditLogs.id })
            .from(auditLogs, { forceIndex: "audit_entity" })
            .where(doneSince(begun.id)),
        ),
    )
    .orderBy(files.id);
  const result = await reencryptEach(
    ctx,
    left.map(({ id }) => id),
    watching,
  );
  // What a killed run left, where no server is running to sweep it.
  await sweepLooseFiles(ctx);
  await record(ctx, {
    action: "REENCRYPTION_FINISHED",
    details: { keyId, damaged: result.damaged.length, damagedFiles: result.damaged.slice(0, 100) },
  });
  return { ...result, resumed: begun?.time };
}
