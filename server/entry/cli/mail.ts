import { locales } from "@/domain/locales";
import { email } from "@/server/features/accounts/contact";
import { describeMailFailure } from "@/server/features/outbox/mail-failure";
import { handOverMail } from "@/server/features/outbox/send-mail";
import { record } from "@/server/guard/record/record";
import { OperatorError } from "@/server/platform/errors/operator-error";
import { translate } from "@/server/platform/text/translate";
import { asOperator } from "./operator";
import { type OutputOptions, print } from "./output";

/** Past the outbox, so that the server's answer is seen at once. */
export function mailTest(to: string, options: OutputOptions): Promise<void> {
  if (!email.safeParse(to).success) throw new OperatorError(`${to} is not an email address.`);
  return asOperator(async (ctx) => {
    const { SMTP_URL, PUBLIC_URL: url } = ctx.settings;
    if (!SMTP_URL) throw new OperatorError("SMTP_URL is not set, so no mail can be sent.");
    const write = (part: string): string[] => locales.map((locale) => translate(locale, `mail.test.${part}`, { url }));
    const mail = { to, subject: write("subject").join(" / "), text: write("text").join("\n\n") };
    const { accepted, reply } = await handOverMail(ctx, mail, ctx.request.id).then(
      (words) => ({ accepted: true, reply: words }),
      (error) => ({ accepted: false, reply: describeMailFailure(error).cause }),
    );
    await record(ctx, { action: "MAIL_TESTED", details: { mailed: accepted } });
    const lines = accepted
      ? [`The mail server took it: ${reply}`, "See that it arrives, and not as spam."]
      : [`The mail was not sent: ${reply}`];
    print(options, { accepted, reply }, lines);
    if (!accepted) process.exitCode = 1;
  });
}
