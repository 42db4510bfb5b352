import { and, desc, eq } from "drizzle-orm";
import { v7 as uuid } from "uuid";
import { alerts } from "@/db/schema";
import { type Rule, ruleNames } from "@/domain/alert-rules";
import type { Context } from "@/server/guard/context";
import type { Alert } from "./announce";
import { announce } from "./announce";
import { carryOn } from "./carry-on";
import { isOn, rules, type StoredRecord } from "./rules";

const EVIDENCE_KEPT = 20;

/** `fresh` are the new records of one subject, oldest first. While its alert is open, they only add to that. */
async function judge(ctx: Context, rule: Rule, subject: string, fresh: StoredRecord[]): Promise<Alert | undefined> {
  const latest = fresh.at(-1) as StoredRecord;
  const [last] = await ctx.db
    .select()
    .from(alerts)
    .where(and(eq(alerts.rule, rule), eq(alerts.subject, subject)))
    .orderBy(desc(alerts.id))
    .limit(1)
    .for("update");
  const windowStart = latest.time.getTime() - ctx.settings.ALERT_WINDOW_MINUTES * 60_000;
  // What has been acknowledged does not count a second time.
  const since = new Date(Math.max(windowStart, last?.acknowledgedAt ? last.lastSeenAt.getTime() : 0));
  const proof = await rules[rule].evidence(ctx, latest, since);
  if (proof.length === 0) return undefined;

  const open = last?.acknowledgedAt ? undefined : last;
  const added = open ? fresh.map(({ id }) => id) : [...new Set([...proof, ...fresh.map(({ id }) => id)])];
  const unseen = added.filter((id) => !open?.evidence.includes(id));
  const seen = {
    count: (open?.count ?? 0) + unseen.length,
    evidence: [...unseen, ...(open?.evidence ?? [])].sort((a, b) => b - a).slice(0, EVIDENCE_KEPT),
    lastSeenAt: latest.time,
  };
  if (open) return void (await ctx.db.update(alerts).set(seen).where(eq(alerts.id, open.id)));

  const { username, place } = await rules[rule].about(ctx, latest);
  const { organizationId, projectId, contractId } = place;
  const alert = {
    id: uuid(),
    rule,
    subject,
    username,
    // A grant's address is its giver's, whom the alert is not about.
    ipAddress: username === latest.username || !username ? latest.ipAddress : null,
    organizationId,
    projectId,
    contractId,
    ...seen,
    raisedAt: ctx.now(),
    acknowledgedAt: null,
    acknowledgedBy: null,
    note: null,
  };
  await ctx.db.insert(alerts).values(alert);
  await announce(ctx, alert).catch(carryOn(ctx, "announce"));
  return alert;
}

/** `records` are oldest first. Returns the alerts that are new. */
export async function raiseAlerts(ctx: Context, records: readonly StoredRecord[]): Promise<Alert[]> {
  const raised: Alert[] = [];
  for (const rule of ruleNames.filter((name) => isOn(ctx.settings, name))) {
    const bySubject = new Map<string, StoredRecord[]>();
    for (const record of records.filter(({ action }) => rules[rule].on.some((each) => each === action))) {
      const subject = rules[rule].subject(record);
      if (subject !== undefined) bySubject.set(subject, [...(bySubject.get(subject) ?? []), record]);
    }
    if (bySubject.size === 0) continue;
    const since = new Date((records[0] as StoredRecord).time.getTime() - ctx.settings.ALERT_WINDOW_MINUTES * 60_000);
    const suspects = await rules[rule].suspects?.(ctx, [...bySubject.keys()], since).catch(carryOn(ctx, rule));
    for (const [subject, fresh] of bySubject) {
      if (suspects && !suspects.includes(subject)) continue;
      const alert = await judge(ctx, rule, subject, fresh).catch(carryOn(ctx, rule));
      if (alert) raised.push(alert);
    }
  }
  return raised;
}
