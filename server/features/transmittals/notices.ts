import { and, eq, inArray, isNull, lte } from "drizzle-orm";
import { transmittalNotices, transmittalRecipients, transmittals, users } from "@/db/schema";
import { mailUser } from "@/server/features/accounts/mail-user";
import type { Context, SessionContext } from "@/server/guard/context";
import { inTransaction } from "@/server/guard/context";
import { holdsOnTransmittal } from "@/server/guard/reach/transmittals";
import { aboutUser } from "@/server/guard/record/about";
import { record } from "@/server/guard/record/record";
import { localTime } from "@/server/platform/text/local-day";
import { membersOf } from "./audience";
import { loadTransmittals, rowOf } from "./find-transmittal";
import { today } from "./summary";

type Notice = typeof transmittalNotices.$inferSelect;

const GATHER_MS = 5 * 60_000;
const LIFE_MS = 3 * 86_400_000;
/** Not at midnight. On the site's clock. */
const REMIND_FROM = "07:00";

/** Call it in the transaction of the change. */
export async function queueNotices(
  ctx: Context,
  transmittalId: string,
  kind: Notice["kind"],
  organizationIds: number[],
): Promise<void> {
  if (!ctx.settings.SMTP_URL) return;
  await ctx.db
    .insert(transmittalNotices)
    .values(organizationIds.map((organizationId) => ({ transmittalId, organizationId, kind, createdAt: ctx.now() })));
}

async function remind(ctx: Context): Promise<void> {
  if (localTime(ctx.now(), ctx.settings.TIME_ZONE).slice(11) < REMIND_FROM) return;
  const due = await ctx.db
    .select({ transmittalId: transmittals.id, organizationId: transmittalRecipients.organizationId })
    .from(transmittals)
    .innerJoin(transmittalRecipients, eq(transmittalRecipients.transmittalId, transmittals.id))
    .where(
      and(
        eq(transmittals.respondBy, today(ctx)),
        eq(transmittalRecipients.awaiting, true),
        isNull(transmittalRecipients.remindedAt),
      ),
    );
  for (const recipient of due) {
    await inTransaction(ctx, async (tx) => {
      const [{ affectedRows: claimed }] = await tx.db
        .update(transmittalRecipients)
        .set({ remindedAt: tx.now() })
        .where(and(rowOf(recipient), isNull(transmittalRecipients.remindedAt)));
      if (claimed) await queueNotices(tx, recipient.transmittalId, "due", [recipient.organizationId]);
    });
  }
}

/** Each member gets one mail, about those transmittals that they may see by now. */
async function mailMembers(ctx: Context, organizationId: number): Promise<void> {
  const notices = await ctx.db
    .select()
    .from(transmittalNotices)
    .where(eq(transmittalNotices.organizationId, organizationId))
    .orderBy(transmittalNotices.id)
    .for("update");
  if (notices.length === 0) return;
  await ctx.db.delete(transmittalNotices).where(
    inArray(
      transmittalNotices.id,
      notices.map(({ id }) => id),
    ),
  );
  const about = await loadTransmittals(ctx, [...new Set(notices.map(({ transmittalId }) => transmittalId))]);
  const { PUBLIC_URL } = ctx.settings;
  for (const member of await membersOf(ctx, [organizationId])) {
    const news = about
      .filter((transmittal) => holdsOnTransmittal(member, "document.read", transmittal))
      .filter(({ recipients }) => !recipients.some((each) => each.organizationId === organizationId && each.recalledAt))
      .flatMap(({ id, number }) =>
        [...new Set(notices.filter(({ transmittalId }) => transmittalId === id).map(({ kind }) => kind))].map(
          (kind) => ({ id, number, kind }),
        ),
      );
    const [first] = news;
    if (!first || !member.user.transmittalMail) continue;
    await mailUser(ctx, member.user, {
      template: "transmittals",
      url: `${PUBLIC_URL}/account`,
      lifeMs: LIFE_MS,
      values(say) {
        const line = ({ kind, number }: typeof first): string => `${say(`transmittals.news.${kind}`)} ${number}`;
        return {
          first: line(first),
          more: news.length > 1 ? ` (+${news.length - 1})` : "",
          news: news.map((each) => `${line(each)}\n${PUBLIC_URL}/transmittals/${each.id}`).join("\n\n"),
        };
      },
    });
  }
}

/** A notice waits five minutes, and takes along whatever came for its organization meanwhile. */
export async function mailNotices(ctx: Context): Promise<void> {
  if (!ctx.settings.SMTP_URL) return;
  await remind(ctx);
  const ripe = await ctx.db
    .selectDistinct({ id: transmittalNotices.organizationId })
    .from(transmittalNotices)
    .where(lte(transmittalNotices.createdAt, new Date(ctx.now().getTime() - GATHER_MS)));
  for (const { id } of ripe) await inTransaction(ctx, (tx) => mailMembers(tx, id));
}

export async function setTransmittalMail(ctx: SessionContext, wanted: boolean): Promise<void> {
  await inTransaction(ctx, async (tx) => {
    await tx.db.update(users).set({ transmittalMail: wanted }).where(eq(users.id, tx.actor.id));
    const details = {
      username: tx.actor.username,
      old: { transmittalMail: tx.session.user.transmittalMail },
      new: { transmittalMail: wanted },
    };
    await record(tx, { action: "USER_UPDATED", ...aboutUser(tx.actor), details });
  });
  ctx.sessionCache.clear();
}
