import { createTransport } from "own-nodemailer";
import { expect, onTestFinished, test } from "vitest";
import { smtpOptions } from "@/server/features/outbox/smtp-options";
import { startMailbox } from "@/tests/support/mailbox";

test("a mail server without TLS gets mail only if it is on loopback", async () => {
  const mailbox = await startMailbox();
  onTestFinished(mailbox.stop);
  const send = (url) =>
    createTransport({ ...smtpOptions(url), host: "127.0.0.1" }).sendMail({
      from: "a@example.com",
      to: "b@example.com",
      text: "link",
    });
  for (const host of ["mail.example.com", "127.0.0.1.example.com", "192.0.2.1"]) {
    const url = `${mailbox.url.replace("127.0.0.1", host)}?ignoreTLS=true`;
    await expect(send(url)).rejects.toMatchObject({ code: "ETLS" });
  }
  expect(mailbox.mails).toEqual([]);
  await send(mailbox.url);
  expect(mailbox.mails).toHaveLength(1);
});
