import { and, desc, eq, isNotNull, isNull, lt, ne, not, type SQL, sql } from "drizzle-orm";
import { z } from "zod";
import { alerts, users } from "@/db/schema";
import { ruleNames } from "@/domain/alert-rules";
import { EVERYWHERE } from "@/domain/place";
import { type AuditRecord, recordsAmong } from "@/server/features/audit/query";
import { type ActorContext, inTransaction } from "@/server/guard/context";
import { requireAt } from "@/server/guard/reach/authorize";
import { placeFilter, userFilter } from "@/server/guard/reach/filters";
import { holdsAt } from "@/server/guard/reach/ways";
import { record } from "@/server/guard/record/record";
import { AppError } from "@/server/platform/errors/app-error";
import { type Page, pageInput, readPage } from "@/server/platform/limits/paging";
import { id, isoTime, text } from "@/server/platform/text/fields";
import type { Alert } from "./announce";

export const alertQuery = z.strictObject({
  ...pageInput,
  acknowledged: z.boolean().default(false),
  routine: z.boolean().optional(),
});
export const acknowledgement = z.strictObject({ id, note: text(500).nullish() });
export const openAlerts = z.object({ urgent: z.number(), routine: z.number() });

export const alertSummary = z.object({
  id: z.string(),
  rule: z.enum(ruleNames),
  /** A grant within one organization, project or contract: worth a look, but no sign of an attack. */
  routine: z.boolean(),
  username: z.string().nullable(),
  ipAddress: z.string().nullable(),
  /** How many records it stands for. */
  count: z.number(),
  raisedAt: isoTime,
  lastSeenAt: isoTime,
  acknowledgedAt: isoTime.nullable(),
  acknowledgedBy: z.string().nullable(),
  note: z.string().nullable(),
  mayAcknowledge: z.boolean(),
  mayManageUser: z.boolean(),
});

const inReach = (ctx: ActorContext): SQL => placeFilter(ctx.actor, "audit.read", alerts);

const isRoutine = (): SQL => sql`${and(eq(alerts.rule, "privileged-grant"), isNotNull(alerts.organizationId))}`;

/** Below the global scope, nobody waves away an alert about themselves. */
function placeToAnswerFor(ctx: ActorContext, alert: Alert): typeof EVERYWHERE {
  return alert.username === ctx.actor.username ? EVERYWHERE : alert;
}

export function listAlerts(
  ctx: ActorContext,
  query: z.output<typeof alertQuery>,
): Promise<Page<z.input<typeof alertSummary>>> {
  const state = (query.acknowledged ? isNotNull : isNull)(alerts.acknowledgedAt);
  const kind = query.routine === undefined ? undefined : eq(isRoutine(), query.routine);
  const another = ne(users.id, ctx.actor.id ?? "");
  const manageable = sql`${and(isNotNull(users.id), another, userFilter(ctx.actor, "user.manage"))}`.mapWith(Boolean);
  return readPage(ctx, query, {
    key: id,
    async rows(after, limit) {
      const rows = await ctx.db
        .select({ alert: alerts, manageable, routine: isRoutine().mapWith(Boolean) })
        .from(alerts)
        .leftJoin(users, eq(users.username, alerts.username))
        .where(and(inReach(ctx), state, kind, after ? lt(alerts.id, after) : undefined))
        .orderBy(desc(alerts.id))
        .limit(limit);
      return rows.map((row) => ({
        ...row.alert,
        routine: row.routine,
        mayAcknowledge: holdsAt(ctx.actor, "access.grant", placeToAnswerFor(ctx, row.alert)),
        mayManageUser: Boolean(row.manageable),
      }));
    },
    keyOf: (alert) => alert.id,
  });
}

export async function countOpenAlerts(ctx: ActorContext): Promise<z.input<typeof openAlerts>> {
  const open = and(inReach(ctx), isNull(alerts.acknowledgedAt));
  return {
    urgent: await ctx.db.$count(alerts, and(open, not(isRoutine()))),
    routine: await ctx.db.$count(alerts, and(open, isRoutine())),
  };
}

async function findAlert(ctx: ActorContext, alertId: string): Promise<Alert> {
  const [alert] = await ctx.db
    .select()
    .from(alerts)
    .where(and(eq(alerts.id, alertId), inReach(ctx)));
  if (!alert) throw new AppError("NOT_FOUND", { denied: { entity: { type: "alert", id: alertId } } });
  return alert;
}

export async function evidenceOf(ctx: ActorContext, alertId: string): Promise<AuditRecord[]> {
  return recordsAmong(ctx, (await findAlert(ctx, alertId)).evidence);
}

export function acknowledgeAlert(
  ctx: ActorContext,
  { id: alertId, note }: z.output<typeof acknowledgement>,
): Promise<void> {
  return inTransaction(ctx, async (tx) => {
    const alert = await findAlert(tx, alertId);
    const entity = { type: "alert", id: alertId } as const;
    requireAt(tx.actor, "access.grant", placeToAnswerFor(tx, alert), entity);
    const [{ affectedRows }] = await tx.db
      .update(alerts)
      .set({ acknowledgedAt: tx.now(), acknowledgedBy: tx.actor.username, note })
      .where(and(eq(alerts.id, alertId), isNull(alerts.acknowledgedAt)));
    const details = { rule: alert.rule, username: alert.username, ...(note && { note }) };
    if (affectedRows > 0) await record(tx, { action: "ALERT_ACKNOWLEDGED", entity, scope: alert, details });
  });
}
