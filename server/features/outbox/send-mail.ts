import { isIP } from "node:net";
import type { Transporter } from "nodemailer";
import type { Context } from "@/server/guard/context";
import type { Payloads } from "./enqueue";
import { forgetMailToken, mailToken } from "./mail-token";
import { smtpOptions } from "./smtp-options";

const siteOf = ({ settings }: Context): string => new URL(settings.PUBLIC_URL).hostname;

/** Without one, nodemailer greets as [127.0.0.1] from a machine whose name has no dot, and relays refuse that. */
function greetingName(host: string): string {
  if (host.startsWith("[")) return `[IPv6:${host.slice(1)}`;
  return isIP(host) ? `[${host}]` : host;
}

export async function withMailServer<T>(ctx: Context, work: (transport: Transporter) => Promise<T>): Promise<T> {
  const { SMTP_URL, SMTP_OAUTH_TOKEN_URL: tokenUrl } = ctx.settings;
  if (!SMTP_URL) throw Object.assign(new Error("SMTP_URL is not set"), { code: "NO_SMTP_URL" });
  const { createTransport } = await import("nodemailer");
  const options = { ...smtpOptions(SMTP_URL), name: greetingName(siteOf(ctx)) };
  const transport = tokenUrl
    ? createTransport({
        ...options,
        auth: { type: "OAuth2", user: options.auth?.user, accessToken: await mailToken(ctx, tokenUrl) },
      })
    : createTransport(options);
  return work(transport).catch((error) => {
    if (error.code === "EAUTH") forgetMailToken(ctx);
    throw error;
  });
}

/** Resolves to the server's last words. */
export async function handOverMail(
  ctx: Context,
  { to, subject, text }: Omit<Payloads["mail-1"], "user">,
  id: string,
): Promise<string> {
  const { MAIL_FROM, SMTP_URL = "", SMTP_OAUTH_TOKEN_URL } = ctx.settings;
  const site = siteOf(ctx);
  // A token is good for one mailbox, which is then the only sender that the server accepts.
  const address = (SMTP_OAUTH_TOKEN_URL && smtpOptions(SMTP_URL).auth?.user) || `bollard@${site}`;
  const sent = await withMailServer(ctx, (transport) =>
    transport.sendMail({
      from: MAIL_FROM ?? { name: "Bollard", address },
      to: { name: "", address: to },
      subject,
      text,
      // The same on each try, so that a mailbox can drop a repeat.
      messageId: `<${id}@${site}>`,
    }),
  );
  return sent.response ?? "";
}

export async function sendMail(ctx: Context, mail: Payloads["mail-1"], id: string): Promise<void> {
  await handOverMail(ctx, mail, id);
}
