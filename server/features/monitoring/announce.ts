import { and, count, eq, gt, inArray, isNull } from "drizzle-orm";
import { alerts, grants, users } from "@/db/schema";
import { mailUser } from "@/server/features/accounts/mail-user";
import { enqueue } from "@/server/features/outbox/enqueue";
import type { User } from "@/server/guard/actor";
import type { Context } from "@/server/guard/context";
import { loadGrants, unexpired } from "@/server/guard/reach/load-grants";
import { carryOn } from "./carry-on";

const LIFE_MS = 86_400_000;
/** Whoever can raise alerts at will must not be able to fill mailboxes. The dashboard and the webhook still get each. */
const MOST_MAILS_AN_HOUR = 20;

async function globalAuditors(ctx: Context): Promise<User[]> {
  const isGlobal = and(isNull(grants.organizationId), isNull(grants.projectId), isNull(grants.contractId));
  const held = await loadGrants(ctx.db, and(isGlobal, unexpired(ctx.now())));
  const ids = held.filter(({ permissions }) => permissions.includes("audit.read")).map(({ userId }) => userId);
  return ctx.db
    .select()
    .from(users)
    .where(and(inArray(users.id, ids), eq(users.active, true)));
}

/** Call it in the transaction that raises the alert. */
export async function announce(ctx: Context, alert: Alert): Promise<void> {
  const { id, rule, username, ipAddress, evidence, raisedAt } = alert;
  const url = `${ctx.settings.PUBLIC_URL}/admin/audit`;
  if (ctx.settings.ALERT_WEBHOOK_URL) {
    const data = { id, rule, username, ipAddress, count: alert.count, evidence, url };
    await enqueue(
      ctx,
      "webhook-1",
      { body: JSON.stringify({ type: "alert.raised", timestamp: raisedAt, data }) },
      LIFE_MS,
    );
  }
  const [lately] = await ctx.db
    .select({ raised: count() })
    .from(alerts)
    .where(and(eq(alerts.rule, rule), gt(alerts.raisedAt, new Date(raisedAt.getTime() - 3_600_000))));
  if ((lately?.raised ?? 0) > MOST_MAILS_AN_HOUR) return;
  for (const user of await globalAuditors(ctx)) {
    await mailUser(ctx, user, {
      template: "alert",
      url,
      lifeMs: LIFE_MS,
      values: (say) => ({ rule: say(`alerts.names.${rule}`), account: username ?? "–", address: ipAddress ?? "–" }),
    }).catch(carryOn(ctx, "mail"));
  }
}

export type Alert = typeof alerts.$inferSelect;
