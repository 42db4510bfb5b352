import type { AuditAction } from "@/domain/audit/actions";
import { type Locale, locales } from "@/domain/locales";
import type en from "@/messages/en.json";
import { enqueue } from "@/server/features/outbox/enqueue";
import type { User } from "@/server/guard/actor";
import type { Context } from "@/server/guard/context";
import { deviceName } from "@/server/platform/http/device-name";
import { localTime } from "@/server/platform/text/local-day";
import { translate } from "@/server/platform/text/translate";
import { openContact } from "./contact";

/** A notice of something that its reader should notice if it was not their doing. */
export async function tellUser(ctx: Context, user: User, what: AuditAction | "new device"): Promise<void> {
  const { address, userAgent } = ctx.request;
  const own = !ctx.actor || ctx.actor.id === user.id;
  await mailUser(ctx, user, {
    template: "notice",
    url: `${ctx.settings.PUBLIC_URL}/account`,
    lifeMs: 7 * 86_400_000,
    values: (say) => ({
      event: say(what === "new device" ? "account.newDevice" : `actions.${what}`),
      time: `${localTime(ctx.now(), ctx.settings.TIME_ZONE)} (${ctx.settings.TIME_ZONE})`,
      // Only a name that the parser knows: anything else is the sender's own text, and could be a lure.
      from: own
        ? [address, deviceName(userAgent) !== userAgent && deviceName(userAgent)].filter(Boolean).join(", ")
        : say("account.byAdministrator"),
    }),
  });
}

/** Plain text, in the language the user last signed in with, or in both. False if there is no way to mail them. */
export async function mailUser(
  ctx: Context,
  user: User,
  mail: {
    template: keyof typeof en.mail;
    url: string;
    lifeMs: number;
    /** More for the template's placeholders, in the language that `say` speaks. */
    values?(say: (key: string) => string): Record<string, string>;
  },
): Promise<boolean> {
  const to = openContact(ctx, user).email;
  if (!to || !ctx.settings.SMTP_URL) return false;
  const languages = user.locale ? [user.locale as Locale] : locales;
  const values = { name: user.name, username: user.username, url: mail.url };
  const write = (part: string): string[] =>
    languages.map((locale) =>
      translate(locale, `mail.${mail.template}.${part}`, {
        ...values,
        ...mail.values?.((key) => translate(locale, key)),
      }),
    );
  const { id, organizationId } = user;
  await enqueue(
    ctx,
    "mail-1",
    { to, subject: write("subject").join(" / "), text: write("text").join("\n\n"), user: { id, organizationId } },
    mail.lifeMs,
  );
  return true;
}
