import { afterAll, beforeAll, expect, test } from "vitest";
import { refusal } from "@/tests/support/client";
import { filesOf } from "@/tests/support/files";
import { fileLetter, gatherParties, send, untilIndexed } from "@/tests/support/parties";
import { addPerson, atContract, sessionOf } from "@/tests/support/people";
import { freePort } from "@/tests/support/scratch";
import { startSite } from "@/tests/support/site";
import { unzip } from "@/tests/support/zip";

let site, admin, cons, con1, con1Admin, con2;
beforeAll(async () => {
  site = await startSite({ ACCEPTED_FILE_TYPES: "pdf, text", SMTP_URL: `smtp://127.0.0.1:${await freePort()}` });
  ({ admin, cons, con1, con1Admin, con2 } = await gatherParties(site));
  await admin.mutate("users.update", { username: con2.username, email: "rival@example.com", phone: "02 111 1111" });
});
afterAll(() => site.stop());

const copy = (table, column, from, to) =>
  site.sql(`update ${table} a, ${table} b set b.${column} = a.${column} where a.id = ? and b.id = ?`, [from.id, to.id]);

async function withRivalsEmail(grants) {
  const user = await addPerson(site, "CON1", grants);
  await admin.mutate("users.update", { username: user.username, email: "own@example.com", phone: "02 222 2222" });
  await copy("users", "email", con2, user);
  return user;
}

test("one user's email copied over another's shows as damaged, gets no mail, spoils nothing, and can be replaced", async () => {
  const { username } = await withRivalsEmail([["Viewer", atContract("C2")]]);
  const listed = async (name) => (await admin.all("users.list")).find((each) => each.username === name);
  const damaged = { email: null, phone: "02 222 2222", damaged: ["email"] };
  expect(await listed(username)).toMatchObject(damaged);
  expect(await listed(con2.username)).toMatchObject({ email: "rival@example.com", damaged: [] });
  expect((await admin.query("users.exportData", { username })).account).toMatchObject(damaged);
  expect((await admin.mutate("users.issueLink", { username })).mailed).toBe(false);

  await con1Admin.mutate("users.update", { username, name: "Renamed" });
  expect(await con1Admin.query("users.get", { username })).toMatchObject({ name: "Renamed", ...damaged });
  for (const email of ["taken@example.com", null])
    expect((await refusal(con1Admin.mutate("users.update", { username, email }))).reason).toBe("EXCEEDS_OWN_RIGHTS");
  await admin.mutate("users.update", { username, email: "own@example.com" });
  expect(await listed(username)).toMatchObject({ ...damaged, email: "own@example.com", damaged: [] });
});

test("a user replaces their own damaged email, and an administrator clears a damaged phone", async () => {
  const { id, username } = await withRivalsEmail();
  await copy("users", "phone", con2, { id });
  const user = await sessionOf(site, username);
  expect(await user.query("auth.security")).toMatchObject({ email: null, emailDamaged: true });
  await user.mutate("auth.setEmail", { email: "new@example.com" });
  expect(await con1Admin.query("users.get", { username })).toMatchObject({
    email: "new@example.com",
    damaged: ["phone"],
  });
  await con1Admin.mutate("users.update", { username, phone: null });
  expect(await con1Admin.query("users.get", { username })).toMatchObject({ phone: null, damaged: [] });
});

test("a damaged saved view hides no other, and is replaced under its name", async () => {
  const save = (name) => con1.mutate("views.save", { name, filters: { query: name } });
  for (const name of ["A", "B"]) await save(name);
  await copy("saved_views", "filters", ...(await con1.query("views.list")));
  expect(await con1.query("views.list")).toMatchObject([{ name: "A" }]);
  await save("B");
  expect(await con1.query("views.list")).toMatchObject([{ name: "A" }, { filters: { query: "B" } }]);
});

test("a damaged file name spoils no other answer, is not sent, and is replaced by the originator alone", async () => {
  const letter = await fileLetter(con1);
  const [sound, { id }] = [letter.files.A, await con1.upload(letter.id, "Rates", { name: "rates.txt" })];
  await copy("files", "name", sound, { id });
  const standIn = `damaged-name-${id.slice(-8)}`;
  expect(await filesOf(cons, letter.id)).toMatchObject([
    { name: "letter.txt", nameDamaged: false },
    { name: standIn, nameDamaged: true },
  ]);
  const exported = (path) => cons.fetch(`/api/exports/${path}&documents=${letter.id}`);
  expect(await (await exported("register?format=csv")).text()).toContain(standIn);
  const zipped = await unzip(await (await exported("files?revisions=all")).arrayBuffer());
  expect(Object.values(zipped).map(String)).toEqual(["Stop work", "Rates"]);
  const known = await con1.query("documents.recognise", { project: "PORT3", numbers: [letter.number] });
  expect(known[0].revisions[0].files).toHaveLength(2);
  expect(await refusal(send(con1, [letter]))).toMatchObject({ status: 409, reason: "NAME_DAMAGED" });

  const replace = (client, name, file = { id }) => client.mutate("files.replaceName", { id: file.id, name });
  expect((await refusal(replace(con2, "a.txt"))).status).toBe(404);
  expect((await refusal(replace(cons, "a.txt"))).reason).toBe("NOT_ORIGINATOR");
  expect((await refusal(replace(con1, "a.txt", sound))).reason).toBe("NAME_NOT_DAMAGED");
  for (const name of ["rates.exe", "rates.pdf"]) expect((await refusal(replace(con1, name))).status).toBe(415);
  await replace(con1, "tariff.txt");
  expect((await filesOf(cons, letter.id))[1]).toMatchObject({ name: "tariff.txt", nameDamaged: false });
  expect(String(await cons.download(id))).toBe("Rates");
  expect((await cons.all("documents.history", { id: letter.id }))[0].action).toBe("FILE_NAME_REPLACED");
  await untilIndexed(site);
  expect(await cons.all("documents.list", { query: "tariff" })).toMatchObject([{ id: letter.id }]);
});
