import { afterAll, beforeAll, expect, test } from "vitest";
import { refusal } from "@/tests/support/client";
import { draftOf, edit, fileLetter, gatherParties, send, untilIndexed } from "@/tests/support/parties";
import { addPerson, atContract } from "@/tests/support/people";
import { startSite } from "@/tests/support/site";

let site, admin, cons, consViewer, consAdmin, con1, con1Admin, con2Admin, owner;
beforeAll(async () => {
  site = await startSite();
  ({ admin, cons, consViewer, consAdmin, con1, con1Admin, con2Admin, owner } = await gatherParties(site));
});
afterAll(() => site.stop());

const get = (client, { id }) => client.query("transmittals.get", { id });
const statusOf = (call) =>
  call.then(
    () => 200,
    ({ status }) => status,
  );
const reasonOf = async (call) => (await refusal(call)).reason;
const box = async (client, name, more) =>
  (await client.all("transmittals.list", { box: name, ...more })).map(({ id }) => id);

test("an internal letter sent to the owner reaches the owner and nobody else, in the audit log too", async () => {
  const letter = await fileLetter(cons, { internal: true }, { A: "defective" });
  const sent = await send(cons, [letter], { remarks: "In confidence" });
  expect(sent.number).toBe("CONS-TR-0001");
  expect(await get(owner, sent)).toMatchObject({
    state: "issued",
    from: "CONS",
    to: ["OWNER"],
    remarks: "In confidence",
    items: [{ number: letter.number, revision: "A", inRegister: false, files: [letter.files.A] }],
  });
  expect(String(await owner.download(letter.files.A.id))).toBe("defective");
  expect(await statusOf(owner.query("documents.get", { id: letter.id }))).toBe(404);
  expect(await owner.all("documents.list")).toEqual([]);
  await untilIndexed(site);
  expect(await box(owner, "in", { query: "defective claim" })).toEqual([sent.id]);

  const contractAdmin = await addPerson(site, "CON1", [["Contract Admin", atContract("C1")]]);
  const about = async (auditor) =>
    (await auditor.all("audit.list"))
      .filter(({ details }) => details.transmittalId === sent.id)
      .map(({ action }) => action)
      .toReversed();
  for (const rival of [contractAdmin, con1Admin, con2Admin]) {
    expect([await statusOf(get(rival, sent)), await statusOf(rival.download(letter.files.A.id))]).toEqual([404, 404]);
    for (const route of ["receipt", "files"])
      expect((await rival.fetch(`/api/transmittals/${sent.id}/${route}`)).status).toBe(404);
    expect([...(await box(rival, "all")), ...(await box(rival, "in")), ...(await about(rival))]).toEqual([]);
  }
  const known = ["TRANSMITTAL_ISSUED", "TRANSMITTAL_VIEWED", "FILE_DOWNLOADED"];
  expect(await about(owner)).toEqual(known);
  expect(await about(consAdmin)).toEqual(["TRANSMITTAL_DRAFTED", ...known]);
});

test("a recipient keeps exactly what was sent, whatever becomes of the document or of its contract", async () => {
  const letter = await fileLetter(cons, { internal: true, title: "First title" }, { A: "caisson" });
  const sent = await send(cons, [letter], { to: ["CON2"], contract: "C2" });
  const before = await get(con2Admin, sent);
  const later = [
    await cons.upload(letter.id, "addendum", { name: "later.txt" }),
    await cons.upload(letter.id, "rewritten", { revision: "B" }),
  ];
  await edit(cons, letter.id, { title: "Second title", number: "RENUMBERED", contract: null });
  await untilIndexed(site);
  await cons.mutate("documents.trash", { id: letter.id });
  await admin.mutate("contracts.update", { project: "PORT3", code: "C2", parties: ["CONS"] });

  expect(await get(con2Admin, sent)).toEqual(before);
  expect(String(await con2Admin.download(letter.files.A.id))).toBe("caisson");
  for (const { id } of later) expect(await statusOf(con2Admin.download(id))).toBe(404);
  for (const [query, found] of Object.entries({
    caisson: 1,
    "first title": 1,
    addendum: 0,
    rewritten: 0,
    second: 0,
    renumbered: 0,
  }))
    expect(await box(con2Admin, "in", { query }), query).toHaveLength(found);
  expect(JSON.stringify(await con2Admin.all("audit.list"))).not.toMatch(/Second title|RENUMBERED/);
  await admin.mutate("contracts.update", { project: "PORT3", code: "C2", parties: ["OWNER", "CONS", "CON2"] });
});

test("nothing that was sent can be withdrawn, relabelled, purged, edited or discarded", async () => {
  const letter = await fileLetter(con1);
  const sent = await send(con1, [letter]);
  const named = { documentId: letter.id, label: "A", reason: "Regret" };
  const added = await con1.upload(letter.id, "not sent", { name: "other.txt" });
  await con1.mutate("files.withdraw", { id: added.id, reason: "Not needed" });
  for (const [path, input] of [
    ["revisions.withdraw", named],
    ["revisions.relabel", { ...named, newLabel: "B" }],
    ["files.withdraw", { id: letter.files.A.id, reason: "Regret" }],
    ["transmittals.update", { id: sent.id, subject: "Other" }],
    ["transmittals.discard", { id: sent.id }],
  ])
    expect(await refusal(con1.mutate(path, input)), path).toMatchObject({ status: 409, reason: "ALREADY_SENT" });
  await con1.mutate("documents.trash", { id: letter.id });
  expect(await reasonOf(admin.mutate("documents.purge", { id: letter.id }))).toBe("ALREADY_SENT");
});

test("a draft is the sender's alone; issuing releases its drafts, once, under one number", async () => {
  const letter = await fileLetter(con1);
  const file = await con1.upload(letter.id, "unfinished", { revision: "B", draft: true });
  const draft = await draftOf(con1, [{ ...letter, revision: "b" }]);
  await con1.mutate("transmittals.update", { id: draft.id, cc: ["CONS", "OWNER"], subject: "Piles" });
  expect(await get(con1, draft)).toMatchObject({
    number: null,
    manifestHash: null,
    subject: "Piles",
    to: ["OWNER"],
    cc: ["CONS"],
  });
  expect(await box(con1, "drafts")).toEqual([draft.id]);
  for (const other of [owner, cons, admin]) {
    expect(await statusOf(get(other, draft))).toBe(404);
    expect([...(await box(other, "all")), ...(await box(other, "in")), ...(await box(other, "drafts"))]).not.toContain(
      draft.id,
    );
  }
  expect(await statusOf(owner.download(file.id))).toBe(404);

  const numbers = await Promise.all([1, 2, 3].map(() => con1.mutate("transmittals.issue", draft)));
  expect(new Set(numbers.map(({ number }) => number)).size).toBe(1);
  expect((await owner.query("documents.get", { id: letter.id })).revision).toBe("B");
  expect(await admin.all("audit.list", { action: "TRANSMITTAL_ISSUED", entityId: draft.id })).toHaveLength(1);
});

test("a draft whose revision was withdrawn or purged meanwhile is not issued, and uses no number", async () => {
  const letter = await fileLetter(con1, {}, { A: "one", B: "two" });
  const draft = await draftOf(con1, [letter]);
  await con1.mutate("revisions.withdraw", { documentId: letter.id, label: "B", reason: "Wrong" });
  expect(await refusal(con1.mutate("transmittals.issue", draft))).toMatchObject({
    reason: "NOTHING_TO_SEND",
    text: expect.stringContaining(letter.number),
  });
  await con1.mutate("documents.trash", { id: letter.id });
  await con1.mutate("documents.purge", { id: letter.id });
  expect(await statusOf(con1.mutate("transmittals.issue", draft))).toBe(404);
  expect(await get(con1, draft)).toMatchObject({ state: "draft", number: null });
  await con1.mutate("transmittals.discard", draft);
});

test("another's revision is passed on only as received or from the whole project, and its originator is told", async () => {
  const letter = await fileLetter(cons, { title: "As sent" });
  expect(await reasonOf(draftOf(con1, [letter]))).toBe("CANNOT_SEND");
  await send(cons, [letter], { to: ["CON1"] });
  await cons.upload(letter.id, "added later", { name: "later.txt" });
  await cons.upload(letter.id, "next", { revision: "B" });
  await edit(cons, letter.id, { title: "Since changed" });
  expect(await reasonOf(draftOf(con1, [{ ...letter, revision: "B" }]))).toBe("CANNOT_SEND");
  const passed = await send(con1, [letter], { to: ["CON2"] });
  expect((await get(con2Admin, passed)).items).toMatchObject([
    { title: "As sent", revision: "A", superseded: false, files: [letter.files.A] },
  ]);
  expect((await get(con1, passed)).items[0].superseded).toBe(true);

  await cons.upload(letter.id, "secret", { revision: "C", draft: true });
  expect(await statusOf(draftOf(owner, [{ ...letter, revision: "C" }], { to: ["CON2"] }))).toBe(404);
  await send(owner, [letter], { to: ["CON2"] });
  expect((await get(con2Admin, passed)).items[0].superseded).toBe(true);
  const told = async (client) =>
    (await client.all("documents.history", { id: letter.id })).filter(({ action }) => action === "REVISION_PASSED_ON");
  expect(await told(consViewer)).toMatchObject([
    { organization: "OWNER", revision: "B", recipients: ["CON2"] },
    { organization: "CON1", revision: "A" },
  ]);
  expect([...(await told(con1)), ...(await told(owner))]).toEqual([]);
  expect(await cons.query("transmittals.ofDocument", { documentId: letter.id })).toMatchObject({
    transmittals: [{ revision: "A", to: ["CON1"] }],
    outdated: [{ organization: "CON1", revision: "A" }],
  });
});

test("recipients open, acknowledge and answer, and the sender sees each step", async () => {
  const letters = [await fileLetter(con1), await fileLetter(con1)];
  const sent = await send(con1, letters, { to: ["CONS"], cc: ["OWNER"], respondBy: "2020-01-01" });
  const { id } = sent;
  const atCons = async () => (await get(con1, sent)).recipients.find(({ organization }) => organization === "CONS");
  expect(await atCons()).toMatchObject({ firstOpenedAt: null, acknowledgedAt: null, overdue: true });
  expect(await box(cons, "in", { overdue: true, unopened: true })).toEqual([id]);
  expect((await cons.query("transmittals.counts")).overdue).toBe(1);

  const { manifestHash } = await get(consViewer, sent);
  expect(await atCons()).toMatchObject({ firstOpenedAt: expect.any(String), acknowledgedAt: null });
  expect(await statusOf(consViewer.mutate("transmittals.acknowledge", { id, manifestHash }))).toBe(403);
  expect(await reasonOf(con1.mutate("transmittals.acknowledge", { id, manifestHash }))).toBe("NOT_A_RECIPIENT");
  expect(await reasonOf(cons.mutate("transmittals.acknowledge", { id, manifestHash: "0".repeat(64) }))).toBe(
    "MANIFEST_DIFFERS",
  );
  await cons.mutate("transmittals.acknowledge", { id, manifestHash });
  expect((await atCons()).acknowledgedBy).toBe(`Test ${cons.username}`);

  const answer = (client, code) =>
    client.mutate("transmittals.answer", { id, documentId: letters[0].id, code, comment: "<5% & ก" });
  expect(await statusOf(answer(owner, "noted"))).toBe(403);
  expect((await refusal(answer(cons, "maybe"))).fields.code).toContain("approved-with-comments");
  await answer(cons, "revise");
  await answer(cons, "Approved");
  expect(await box(con1, "out", { awaiting: true })).toContain(id);
  await owner.mutate("projects.update", { code: "PORT3", answerCodes: ["ก", "ข"] });
  await cons.mutate("transmittals.answerRest", { id, code: "ข" });
  expect((await get(con1, sent)).items.map(({ answers }) => answers.map(({ code }) => code))).toEqual([
    ["revise", "approved"],
    ["ข"],
  ]);
  expect(await atCons()).toMatchObject({ awaiting: false, overdue: false, answeredAt: expect.any(String) });
  expect(await box(cons, "in", { awaiting: true })).not.toContain(id);
});

test("cancelling keeps the number and the access; a recall takes the files from one recipient and keeps the record", async () => {
  const letter = await fileLetter(cons, { internal: true }, { A: "tender" });
  const sent = await send(cons, [letter], { to: ["CON1", "CON2"], contract: null });
  const { id } = sent;
  await untilIndexed(site);
  await con2Admin.download(letter.files.A.id);
  expect(await statusOf(con1Admin.mutate("transmittals.cancel", { id, reason: "No" }))).toBe(403);
  await cons.mutate("transmittals.cancel", { id, reason: "Sent in error" });
  expect(await get(con1Admin, sent)).toMatchObject({
    state: "cancelled",
    number: sent.number,
    cancelledBecause: "Sent in error",
  });
  expect(await reasonOf(con1Admin.mutate("transmittals.answerRest", { id, code: "noted" }))).toBe("CANCELLED");

  const recall = { id, organization: "con2", reason: "Wrong company" };
  expect(await statusOf(consAdmin.mutate("transmittals.recall", recall))).toBe(403);
  await admin.mutate("transmittals.recall", recall);
  expect([
    await statusOf(con1Admin.download(letter.files.A.id)),
    await statusOf(con2Admin.download(letter.files.A.id)),
  ]).toEqual([200, 404]);
  expect((await con2Admin.fetch(`/api/transmittals/${id}/files`)).status).toBe(403);
  expect([await box(con1Admin, "in", { query: "tender" }), await box(con2Admin, "in", { query: "tender" })]).toEqual([
    [id],
    [],
  ]);
  expect(await statusOf(draftOf(con2Admin, [letter], { contract: null }))).toBe(404);
  for (const party of [cons, con2Admin])
    expect((await get(party, sent)).recipients[1]).toMatchObject({
      firstOpenedAt: expect.any(String),
      recalledBecause: "Wrong company",
    });
});

test("a recall also takes the files from a recipient that has passed them on", async () => {
  const letter = await fileLetter(cons, { internal: true }, { A: "recalled prices" });
  const { id } = await send(cons, [letter], { to: ["CON1"] });
  await send(con1, [letter]);
  await admin.mutate("transmittals.recall", { id, organization: "CON1", reason: "Wrong company" });
  const opens = (client) => statusOf(client.download(letter.files.A.id));
  expect([await opens(con1), await opens(owner)]).toEqual([404, 200]);
  await untilIndexed(site);
  const finds = async (client) =>
    (await client.all("transmittals.list", { box: "all", query: '"recalled prices"' })).length;
  expect([await finds(con1), await finds(owner)]).toEqual([0, 1]);
});

test("a company that it was recalled from reads no later answer: not on the page, in a receipt or in the audit log", async () => {
  const letter = await fileLetter(cons, { internal: true });
  const sent = await send(cons, [letter], { to: ["OWNER", "CON2"], contract: null });
  await admin.mutate("transmittals.recall", { id: sent.id, organization: "CON2", reason: "Wrong company" });
  const [code] = (await get(owner, sent)).answerCodes;
  await owner.mutate("transmittals.answerRest", { id: sent.id, code, comment: "Offer them less" });
  async function placesThatTell(client) {
    const jws = await (await client.fetch(`/api/transmittals/${sent.id}/receipt`)).text();
    const receipt = JSON.parse(Buffer.from(jws.split(".")[1], "base64url"));
    const read = [await get(client, sent), receipt, await client.all("audit.list", { entityId: sent.id })];
    return read.map((each) => JSON.stringify(each).includes("Offer them less"));
  }
  expect(await placesThatTell(con2Admin)).toEqual([false, false, false]);
  expect(await placesThatTell(consAdmin)).toEqual([true, true, true]);
});

test("taking the receipt counts as opening, since it holds the remarks and the items", async () => {
  const sent = await send(cons, [await fileLetter(cons)], { remarks: "Notice of delay" });
  await (await owner.fetch(`/api/transmittals/${sent.id}/receipt`)).text();
  expect((await get(cons, sent)).recipients[0].firstOpenedAt).toEqual(expect.any(String));
});

test("the form is told who could read it, and someone without the right to download reads no file or word", async () => {
  await admin.mutate("organizations.create", { code: "SUB", name: "Sub" });
  await admin.mutate("roles.create", { name: "Lister", permissions: ["document.read"] });
  const lister = await addPerson(site, "SUB", [["Lister", atContract("C1")]]);
  const ask = (contract) => cons.query("transmittals.audience", { project: "PORT3", contract, recipients: ["SUB"] });
  expect([await ask(null), await ask("C1")]).toMatchObject([[{ people: 0 }], [{ people: 1, responders: 0 }]]);
  const letter = await fileLetter(cons, { internal: true }, { A: "dolphin" });
  const sent = await send(cons, [letter], { to: ["SUB"] });
  await untilIndexed(site);
  expect([await box(lister, "in"), await box(lister, "in", { query: "dolphin" })]).toEqual([[sent.id], []]);
  expect(await statusOf(lister.download(letter.files.A.id))).toBe(404);
});

test("too many items or recipients, and other mistakes, are refused by name", async () => {
  const letter = await fileLetter(con1);
  const fieldsOf = async (documents, more) => (await refusal(draftOf(con1, documents, more))).fields;
  expect((await fieldsOf(Array.from({ length: 501 }, () => ({ id: crypto.randomUUID() })))).items).toContain("500");
  expect((await fieldsOf([letter], { to: Array.from({ length: 51 }, (_, index) => `O${index}`) })).to).toContain("50");
  expect((await fieldsOf([letter, letter])).items).toContain("only once");
  expect((await fieldsOf([letter], { to: ["CON1"] })).to).toContain("itself");
  expect((await fieldsOf([await fileLetter(con1, {}, {})])).items).toContain("no revision");
  expect(await statusOf(draftOf(con1, [letter], { contract: null }))).toBe(403);
  expect(await statusOf(draftOf(con1, [letter], { inReplyTo: (await send(cons, [await fileLetter(cons)])).id }))).toBe(
    404,
  );
});

test("a draft shows the files that issuing would send", async () => {
  const letter = await fileLetter(con1);
  const { id } = await draftOf(con1, [letter]);
  await con1.upload(letter.id, "Added since", { name: "annex.txt", revision: "A" });
  expect((await con1.query("transmittals.get", { id })).items[0].files).toHaveLength(2);
});

test("the people of an archived organization answer nothing", async () => {
  const { id } = await send(con1, [await fileLetter(con1)], { to: ["CONS"] });
  await site.arrange("update organizations set archived_at = now() where code = 'CONS'");
  const refusal = await cons.mutate("transmittals.answerRest", { id, code: "noted" }).catch((error) => error);
  await site.arrange("update organizations set archived_at = null where code = 'CONS'");
  expect(refusal).toMatchObject({ reason: "ARCHIVED" });
});

test("a search reaches past a thousand newer transmittals, and still asks only the files that were sent", async () => {
  const [sent, later] = [await fileLetter(con1, {}, { A: "bentonite" }), await fileLetter(con1, {}, { A: "slurry" })];
  const [found, other] = [await send(con1, [sent]), await send(con1, [later])];
  await con1.upload(later.id, "bentonite", { name: "letter.txt", revision: "B" });
  await untilIndexed(site);
  await site.sql(
    `insert into transmittals (id, project_id, contract_id, sender_id, state, number, subject, purpose, dated_at, search_text)
    select uuid(), project_id, contract_id, sender_id, state, concat('MANY-', seq), 'Many', purpose, dated_at + interval seq second, 'many'
    from transmittals join seq_1_to_1100 where id = ?`,
    [other.id],
  );
  await site.arrange(`insert into transmittal_recipients (transmittal_id, organization_id, role, issued_at, awaiting)
    select id, (select id from organizations where code = 'OWNER'), 'to', dated_at, false from transmittals where subject = 'Many'`);
  expect(await box(owner, "in", { query: "bentonite" })).toEqual([found.id]);
  expect(await box(con1, "out", { query: "bentonite" })).toEqual([found.id]);
  expect(await box(owner, "in", { query: "many", limit: 100 })).toHaveLength(1100);
});
