import { afterAll, beforeAll, expect, test } from "vitest";
import { startMailbox } from "@/tests/support/mailbox";
import { fileLetter, gatherParties, send } from "@/tests/support/parties";
import { addPerson, atContract, sessionOf } from "@/tests/support/people";
import { startSite } from "@/tests/support/site";

let site, mailbox;
beforeAll(async () => {
  mailbox = await startMailbox();
  site = await startSite({ SMTP_URL: mailbox.url });
});
afterAll(() => site.stop().then(mailbox.stop));

async function after(seconds) {
  site.advance(seconds);
  await site.doChores();
  await expect.poll(() => site.sql("select id from outbox"), { timeout: 20_000 }).toEqual([]);
}
const about = ({ username }) =>
  mailbox.to(`${username}@example.com`).filter(({ text }) => text.includes("/transmittals/"));

test("those who may read it get one mail for several, in their language, on arrival, on the day and on an answer", async () => {
  const { admin, cons, consViewer, con1, owner } = await gatherParties(site);
  const elsewhere = await addPerson(site, "CONS", [["Viewer", atContract("C2")]]);
  for (const { username } of [cons, consViewer, con1, owner, elsewhere])
    await admin.mutate("users.update", { username, email: `${username}@example.com` });
  await site.sql("update users set locale = 'th' where id = ?", [cons.id]);
  await consViewer.mutate("transmittals.setMail", { wanted: false });
  const respondBy = new Date(site.now().getTime() + 2 * 86_400_000).toISOString().slice(0, 10);
  const first = await send(con1, [await fileLetter(con1)], { to: ["CONS"], subject: "Secret subject", respondBy });
  await after(240);
  const second = await send(con1, [await fileLetter(con1)], { to: ["CONS"] });
  expect(about(cons)).toEqual([]);
  await after(61);
  const [mail] = about(cons);
  expect(about(cons)).toHaveLength(1);
  expect(mail).toMatchObject({ subject: `Bollard: ใบนำส่งใหม่ ${first.number} (+1)`, attachments: [] });
  for (const { id, number } of [first, second])
    expect(mail.text).toContain(`${number}\n${site.url}/transmittals/${id}`);
  expect(mail.text).not.toContain("Secret");

  await after((Date.parse(`${respondBy}T08:00+07:00`) - site.now()) / 1000);
  await after(301);
  await after(301);
  expect(about(cons).slice(1)).toMatchObject([{ subject: `Bollard: ครบกำหนดตอบวันนี้: ${first.number}` }]);

  await (await sessionOf(site, cons.username)).mutate("transmittals.answerRest", { id: first.id, code: "noted" });
  await after(301);
  expect(about(con1)).toMatchObject([{ subject: `Bollard: An answer to ${first.number}` }]);
  expect([consViewer, owner, elsewhere].flatMap(about)).toEqual([]);
});
