import { randomUUID } from "node:crypto";
import { z } from "zod";
import { EVERYWHERE } from "@/domain/place";
import type { ActorContext, Context, SessionContext } from "@/server/guard/context";
import { requireAt } from "@/server/guard/reach/authorize";
import { isoTime } from "@/server/platform/text/fields";
import { lastRecordOf } from "../last-record";
import { finding, type Verdict } from "./findings";
import { followAuditKeys } from "./follow-keys";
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
  await followAuditKeys(ctx);
  return {
    checkpoint: last ? checkpointOf(last, ctx.auditKeys.at(last.sequence).publicKey) : null,
    verified: await lastVerification(ctx),
  };
}

let latest: Promise<unknown> = Promise.resolve();

/** They take turns in a process, since each holds a connection for as long as it reads. */
export async function verifyOnRequest(ctx: SessionContext): Promise<Verdict> {
  requireAt(ctx.actor, "audit.read", EVERYWHERE);
  // Not the request's id, which all the calls of a batch share.
  const claim = randomUUID();
  ctx.underWay.claim(claim, ctx.actor.id, "verification");
  const verdict = latest.then(() => verifyLog(ctx)).finally(() => ctx.underWay.release(claim));
  latest = verdict.catch(() => {});
  return verdict;
}
