import { randomBytes } from "node:crypto";
import { sealAndKeep } from "@/server/features/audit/proof/checkpoints";
import { nameOfLaterKey, openAuditKeys } from "@/server/features/audit/proof/follow-keys";
import { isGenuine } from "@/server/features/audit/proof/format";
import { sealRecords } from "@/server/features/audit/proof/seal";
import { lastSeal, sealAt } from "@/server/features/audit/proof/stored";
import { type Context, inTransaction } from "@/server/guard/context";
import { addInstanceKey } from "@/server/guard/instance-keys";
import { record } from "@/server/guard/record/record";
import { unchecked } from "@/server/guard/rows/checked-database";
import { KEY_SIZE } from "@/server/platform/crypto/aes-gcm";
import { createAuditKeys } from "@/server/platform/crypto/audit-keys";
import { type Handover, signHandover } from "@/server/platform/crypto/handover";
import { OperatorError } from "@/server/platform/errors/operator-error";

const ATTEMPTS = 20;

class Overtaken extends OperatorError {}

/** The new key, the handover and the new key's first seal commit together. That seal's number shuts the old key out. */
async function handOver(tx: Context): Promise<Handover> {
  const secret = randomBytes(KEY_SIZE);
  const sequence = ((await lastSeal(tx.db))?.sequence ?? 0) + 1;
  const handover = signHandover(tx.auditKeys, createAuditKeys(secret), sequence, tx.now().toISOString());
  await addInstanceKey(tx, nameOfLaterKey(handover.newKey), secret);
  await record(tx, { action: "AUDIT_KEY_REPLACED", details: handover });
  // A chain of its own, so that the rest of this process takes up no key that may yet be rolled back.
  await sealRecords({ ...tx, auditKeys: await openAuditKeys(tx) });
  const first = await sealAt(tx.db, sequence);
  if (first && isGenuine(first, handover.newKey)) return handover;
  throw new Overtaken("The new key could not seal the log, so nothing was changed. Run `bollard audit verify`.");
}

export async function rotateAuditKey(ctx: Context, stopped: AbortSignal): Promise<Handover> {
  for (let attempt = 1; ; attempt++) {
    stopped.throwIfAborted();
    await sealAndKeep(ctx);
    try {
      // A checked transaction writes its records last, too late to seal them. This one touches no declared table.
      const handover = await inTransaction({ ...ctx, db: unchecked(ctx.db) }, handOver);
      await sealAndKeep(ctx);
      return handover;
    } catch (error) {
      if (attempt === ATTEMPTS || !(error instanceof Overtaken)) throw error;
    }
  }
}
