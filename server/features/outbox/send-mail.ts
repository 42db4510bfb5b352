import type { Context } from "@/server/guard/context";
import type { Payloads } from "./enqueue";
import { smtpOptions } from "./smtp-options";

export async function sendMail(ctx: Context, { to, subject, text }: Payloads["mail-1"], id: string): Promise<void> {
  const { SMTP_URL, MAIL_FROM, PUBLIC_URL } = ctx.settings;
  if (!SMTP_URL) throw Object.assign(new Error("SMTP_URL is not set"), { code: "NO_SMTP_URL" });
  const { createTransport } = await import("nodemailer");
  const transport = createTransport(smtpOptions(SMTP_URL));
  const site = new URL(PUBLIC_URL).hostname;
  await transport.sendMail({
    from: MAIL_FROM ?? { name: "Bollard", address: `bollard@${site}` },
    to: { name: "", address: to },
    subject,
    text,
    // The same on each try, so that a mailbox can drop a repeat.
    messageId: `<${id}@${site}>`,
  });
}
