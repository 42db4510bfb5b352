import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { Webhook } from "standardwebhooks";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { webhookEventNames } from "@/domain/webhook-events";
import { loadSettings } from "@/server/platform/settings/load-settings";
import { eventually } from "@/tests/support/files";
import { draftOf, edit, fileLetter, gatherParties, send } from "@/tests/support/parties";
import { startSite } from "@/tests/support/site";

const SECRET = randomBytes(32).toString("base64");
const received = [];
let site, receiver, people;

beforeAll(async () => {
  receiver = createServer(async (request, response) => {
    received.push(new Webhook(SECRET).verify(await text(request), request.headers));
    response.end();
  });
  await once(receiver.listen(0, "127.0.0.1"), "listening");
  site = await startSite({
    ALERT_WEBHOOK_URL: `http://127.0.0.1:${receiver.address().port}/hook`,
    ALERT_WEBHOOK_SECRET: SECRET,
    WEBHOOK_EVENTS: webhookEventNames.join(", "),
  });
  people = await gatherParties(site);
});
afterAll(async () => {
  await site.stop();
  receiver.close();
});

/** The events that have come since the last call, once nothing is left to send. */
async function events() {
  await eventually(async () => {
    await site.doChores();
    const behind = await site.sql(
      "select 1 from monitor_position where sequence < (select max(sequence) from audit_seals)",
    );
    return [...behind, ...(await site.sql("select 1 from outbox"))];
  }).toEqual([]);
  return received
    .splice(0)
    .flatMap(({ type, data }) => (type === "alert.raised" ? [] : { type, ...data }))
    .sort((a, b) => a.recordId - b.recordId);
}

function withSettings(changed) {
  const before = { ...site.runtime.settings };
  Object.assign(site.runtime.settings, changed);
  onTestFinished(() => void Object.assign(site.runtime.settings, before));
}

/** Causes every event once or more. Whatever a person types here, but for numbers and labels, says "Secret". */
async function causeEverything() {
  const { con1, owner, admin } = people;
  const reason = "Secret reason";
  const letter = await fileLetter(con1, { title: "Secret title" }, { A: "Secret words" });
  const documentId = letter.id;
  await edit(con1, documentId, { title: "Secret title, mended" });
  const file = await con1.upload(documentId, "Secret words", { name: "Secret.txt", revision: "B", draft: true });
  await con1.mutate("revisions.release", { documentId, label: "B" });
  await con1.mutate("revisions.relabel", { documentId, label: "B", newLabel: "C", reason });
  await con1.mutate("files.withdraw", { id: file.id, reason });

  const sent = await send(con1, [letter], { subject: "Secret subject", remarks: "Secret remarks", cc: ["CONS"] });
  const { id } = sent;
  const { manifestHash } = await owner.query("transmittals.get", { id });
  await owner.mutate("transmittals.acknowledge", { id, manifestHash });
  await owner.mutate("transmittals.answer", { id, documentId, code: "noted", comment: "Secret comment" });
  await admin.mutate("transmittals.recall", { id, organization: "CONS", reason });
  await con1.mutate("transmittals.cancel", { id, reason });

  const mistake = await fileLetter(con1, { title: "Secret mistake" }, {});
  for (const step of ["trash", "restore", "trash"]) await admin.mutate(`documents.${step}`, { id: mistake.id });
  await admin.mutate("documents.purge", { id: mistake.id });
  return { letter, sent };
}

const typed = (all) => new Set(JSON.stringify(all).match(/Secret[^"]*/g));

test("every event arrives signed, with ids and numbers but no title, subject or name", async () => {
  const { letter, sent } = await causeEverything();
  const all = await events();
  expect(new Set(all.map(({ type }) => type))).toEqual(new Set(webhookEventNames));
  const recordId = expect.any(Number);
  const about = { recordId, documentId: letter.id, number: letter.number };
  expect(all.slice(0, 2)).toEqual([
    { type: "document.created", ...about },
    { type: "file.uploaded", ...about, fileId: letter.files.A.id, revision: "A" },
  ]);
  expect(all).toContainEqual({ type: "transmittal.issued", recordId, transmittalId: sent.id, number: sent.number });
  expect(new Set(all.flatMap(Object.keys))).toEqual(
    new Set(["type", "recordId", "documentId", "fileId", "transmittalId", "number", "revision", "code"]),
  );
  expect(typed(all)).toEqual(new Set());
  expect(await events()).toEqual([]);
});

test("WEBHOOK_NAMES adds titles, subjects and who did it, but no file name, remark, comment or reason", async () => {
  withSettings({ WEBHOOK_NAMES: true });
  await causeEverything();
  const all = await events();
  expect(typed(all)).toEqual(new Set(["Secret title", "Secret title, mended", "Secret subject", "Secret mistake"]));
  expect(all.find(({ type }) => type === "transmittal.issued")).toMatchObject({
    username: people.con1.username,
    from: "CON1",
    to: ["OWNER"],
    cc: ["CONS"],
  });
});

test("drafts and internal documents cause no event", async () => {
  const { con1 } = people;
  const letter = await fileLetter(con1);
  expect(await events()).toHaveLength(2);
  const named = { documentId: letter.id, reason: "Not yet" };
  await con1.upload(letter.id, "Not yet", { revision: "B", draft: true });
  await con1.mutate("revisions.relabel", { ...named, label: "B", newLabel: "C" });
  await con1.mutate("revisions.withdraw", { ...named, label: "C" });
  await draftOf(con1, [letter]);
  const memo = await fileLetter(con1, { internal: true });
  await edit(con1, memo.id, { title: "Our claim" });
  expect(await events()).toEqual([]);
});

test("only the listed events are sent, and by default none", async () => {
  withSettings({ WEBHOOK_EVENTS: ["file.uploaded"] });
  await fileLetter(people.con1);
  expect(await events()).toMatchObject([{ type: "file.uploaded" }]);
  site.runtime.settings.WEBHOOK_EVENTS = loadSettings({ ...site.env, WEBHOOK_EVENTS: "" }).WEBHOOK_EVENTS;
  await fileLetter(people.con1);
  expect(await events()).toEqual([]);
});

test("an unknown event, or events with no webhook, are refused at the start", () => {
  expect(() => loadSettings({ ...site.env, WEBHOOK_EVENTS: "document.made" })).toThrow(
    /WEBHOOK_EVENTS.* must list some of document.created/,
  );
  expect(() => loadSettings({ ...site.env, ALERT_WEBHOOK_URL: "" })).toThrow("WEBHOOK_EVENTS needs ALERT_WEBHOOK_URL");
});
