import { z } from "zod";
import { EVERYWHERE } from "@/domain/place";
import type { ActorContext, Context } from "@/server/guard/context";
import { requireAt } from "@/server/guard/reach/authorize";
import { AppError } from "@/server/platform/errors/app-error";
import { isoTime } from "@/server/platform/text/fields";
import { lastRecordOf } from "../last-record";
import { finding, type Verdict } from "./findings";
import { checkpoint, checkpointOf } from "./format";
import { lastSeal } from "./stored";
import { verifyLog } from "./verify";

const lastVerdict = z.object({ ok: z.boolean(), time: isoTime, first: finding.optional() });
/** For any auditor: a finding would tell of records outside their scope. */
export const bareVerdict = lastVerdict.omit({ first: true }).nullable();
export const logStatus = z.object({ checkpoint: checkpoint.nullable(), verified: lastVerdict.nullable() });

export async function lastVerification(ctx: Context): Promise<z.input<typeof lastVerdict> | null> {
  const last = await lastRecordOf(ctx, "AUDIT_VERIFIED", "AUDIT_VERIFICATION_FAILED");
  if (!last) return null;
  return { ok: last.action === "AUDIT_VERIFIED", time: last.time, first: finding.safeParse(last.details.first).data };
}

export async function statusOfLog(ctx: ActorContext): Promise<z.input<typeof logStatus>> {
  requireAt(ctx.actor, "audit.read", EVERYWHERE);
  const last = await lastSeal(ctx.db);
  return {
    checkpoint: last ? checkpointOf(last, ctx.auditKeys.publicKey) : null,
    verified: await lastVerification(ctx),
  };
}

let verifying = false;

/** One at a time in a process, since each holds a connection for as long as it reads. */
export async function verifyOnRequest(ctx: ActorContext): Promise<Verdict> {
  requireAt(ctx.actor, "audit.read", EVERYWHERE);
  if (verifying) throw new AppError("BUSY", { retryAfter: 30 });
  verifying = true;
  return verifyLog(ctx).finally(() => {
    verifying = false;
  });
}
