import { createWriteStream } from "node:fs";
import { rm } from "node:fs/promises";
import { pipeline } from "node:stream/promises";
import { exportQuery, exportRecords } from "@/server/features/audit/export-records";
import { sealAndKeep } from "@/server/features/audit/proof/checkpoints";
import { readCheckpoint } from "@/server/features/audit/proof/read-checkpoint";
import { verifyLog } from "@/server/features/audit/proof/verify";
import { record } from "@/server/guard/record/record";
import { parseInput } from "@/server/platform/errors/describe";
import { OperatorError } from "@/server/platform/errors/operator-error";
import { asOperator } from "./operator";
import { type OutputOptions, print, showProgress } from "./output";
import { HOW_TO_INSPECT, sayFinding } from "./rows";

/** JSON with or without `--json`, so that what is printed can be kept and given to `verify` as it is. */
export function auditCheckpoint(): Promise<void> {
  return asOperator(async (ctx) => {
    await record(ctx, { action: "AUDIT_CHECKPOINT_ISSUED" });
    const checkpoint = await sealAndKeep(ctx);
    if (!checkpoint) throw new OperatorError("The last seal is not genuine. Run `bollard audit verify`.");
    print({ json: true }, checkpoint, []);
  });
}

export async function auditVerify(options: OutputOptions & { checkpoint?: string }): Promise<void> {
  const checkpoint = options.checkpoint ? await readCheckpoint(options.checkpoint) : undefined;
  return asOperator(async (ctx, stopped) => {
    const verdict = await verifyLog(ctx, {
      checkpoint,
      onProgress(done, total) {
        stopped.throwIfAborted();
        showProgress("Verifying", done, total);
      },
    });
    const { ok, records, seals, rows, findings, findingCount } = verdict;
    const ofRows = findings.some(({ table }) => table);
    const what = findings.every(({ table }) => table)
      ? "The audit log is intact, but the database has"
      : "The audit log has";
    const unlisted = findingCount > findings.length ? [`…and ${findingCount - findings.length} more.`] : [];
    print(
      options,
      verdict,
      ok
        ? [
            `The audit log is intact: ${records} records under ${seals} seals.`,
            `So are the ${rows} rows that it speaks of.`,
          ]
        : [
            `${what} been tampered with.`,
            ...findings.map(sayFinding),
            ...unlisted,
            ...(ofRows ? [HOW_TO_INSPECT] : []),
          ],
    );
    if (!ok) process.exitCode = 1;
  });
}

export function auditKeys(options: OutputOptions): Promise<void> {
  return asOperator(async ({ auditKeys: { first, publicKey, handovers } }) => {
    print(options, { publicKey, handovers }, [
      `${first.publicKey}  from seal 1`,
      ...handovers.map(({ newKey, sequence, time }) => `${newKey}  from seal ${sequence}, at ${time}`),
    ]);
  });
}

export function auditExport(file: string, { json, ...query }: OutputOptions & Record<string, unknown>): Promise<void> {
  return asOperator(async (ctx, signal) => {
    const chunks = await exportRecords(ctx, parseInput(exportQuery, query));
    await pipeline(chunks, createWriteStream(file, { flags: "wx", mode: 0o600 }), { signal }).catch(async (error) => {
      if (error.code === "EEXIST") throw new OperatorError(`${file} exists already.`);
      await rm(file, { force: true });
      throw error.syscall ? new OperatorError(`Cannot write ${file}: ${error.code}.`) : error;
    });
    const { publicKey } = ctx.auditKeys;
    print({ json }, { file, publicKey }, [`Wrote ${file}. The log's public key is ${publicKey}`]);
  });
}
