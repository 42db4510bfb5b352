import { afterAll, beforeAll, expect, test } from "vitest";
import { addDocument, eventually, filesOf } from "@/tests/support/files";
import { untilIndexed } from "@/tests/support/parties";
import { addPerson, atContract, atProject, sessionOf } from "@/tests/support/people";
import { layOutProject } from "@/tests/support/scratch";
import { pdf } from "@/tests/support/searchable-files";
import { startSite } from "@/tests/support/site";

let [site, admin, cons, con1, con2] = [];
beforeAll(async () => {
  site = await startSite({ ALERT_DOWNLOADS_PER_USER: "2" });
  admin = await sessionOf(site);
  await layOutProject(admin);
  cons = await addPerson(site, "CONS", [["Document Control", atProject()]]);
  con1 = await addPerson(site, "CON1", [["Editor", atContract("C1")]]);
  con2 = await addPerson(site, "CON2", [["Editor", atContract("C2")]]);
});
afterAll(() => site.stop());

async function filed(client, about, files = {}, query = {}) {
  const id = await addDocument(client, { contract: "C1", originator: undefined, ...about });
  for (const [name, bytes] of Object.entries(files)) await client.upload(id, bytes, { name, ...query });
  return id;
}

const search = (client, query, more) => client.all("documents.list", { query, sort: "relevance", ...more });
const idsOf = async (...args) => (await search(...args)).map(({ id }) => id);
const marked = ({ snippet, marks }) => marks.map(({ start, end }) => snippet.slice(start, end));

test("an exact number comes first, then numbers and titles, names and contents, on pages of any size", async () => {
  const expected = [
    await filed(cons, { number: "QW-7315" }, { "a.txt": "other words" }),
    await filed(cons, { title: "Reply to QW-7315" }),
    await filed(cons, {}, { "QW 7315 photos.txt": "nothing" }),
    await filed(cons, {}, { "b.pdf": pdf(["Cover", "Index", "Index", "As QW-7315 says, <b>pour</b>"]) }),
  ];
  const longer = await filed(cons, { number: "QW-73150" });
  expected.splice(1, 0, longer);
  await untilIndexed(site);
  for (const query of ["QW-7315", '"qw-7315"', "QW-7315,"])
    for (const limit of [1, 2, 50]) expect(await idsOf(con1, query, { limit }), query).toEqual(expected);
  expect(await con1.query("documents.count", { query: "QW-7315" })).toEqual({ count: 5 });

  const matches = (await search(con1, "qw-7315")).map(({ match }) => match);
  expect(matches.map((match) => [match.in, ...marked(match)])).toEqual([
    ...Array(3).fill(["description", "QW-7315"]),
    ["name", "QW 7315"],
    ["contents", "QW-7315"],
  ]);
  expect(matches[4]).toMatchObject({
    fileId: (await filesOf(cons, expected[4]))[0].id,
    page: 4,
    snippet: "As QW-7315 says, <b>pour</b>",
  });

  await filed(con2, { contract: "C2", title: "QW-7315 QW-7315" }, { "QW-7315.txt": "QW-7315" });
  await untilIndexed(site);
  expect(await idsOf(con1, "QW-7315", { limit: 2 })).toEqual(expected);
  expect(await con1.query("documents.count", { query: "QW-7315" })).toEqual({ count: 5 });
});

test("a text that holds each run of a Thai word, or each word of a phrase, is no hit", async () => {
  await filed(cons, {}, { "a.txt": "แผนการเงิน | การก่อสร้าง | dolphin for mooring" });
  const real = await filed(cons, {}, { "a.txt": `${"ข้อความ ".repeat(9000)}แผนการก่อสร้าง mooring\ndolphin` });
  const titled = await filed(cons, { title: "Mooring dolphin 4,750,000" });
  await untilIndexed(site);
  expect(await idsOf(con1, "แผนการก่อสร้าง")).toEqual([real]);
  expect(await con1.query("documents.count", { query: "แผนการก่อสร้าง" })).toEqual({ count: 1 });
  expect(await idsOf(con1, '"mooring dolphin"')).toEqual([titled, real]);
  expect(await idsOf(con1, "dolph*")).toHaveLength(3);
  expect(await idsOf(con1, "4750000 dolphins")).toEqual([titled]);
});

test("words, names and snippets of a draft or a withdrawn file reach only those who may see them", async () => {
  const id = await filed(cons, {}, { "Issued.txt": "breakwater public" });
  const wrong = await cons.upload(id, "breakwater rates", { name: "Misfiled.txt" });
  await cons.mutate("files.withdraw", { id: wrong.id, reason: "Wrong file" });
  await cons.upload(id, "breakwater claim", { name: "Strategy.txt", revision: "B", draft: true });
  await admin.mutate("roles.create", { name: "Lister", permissions: ["document.read"] });
  const lister = await addPerson(site, "CON1", [["Lister", atProject()]]);
  await untilIndexed(site);
  const seen = async (client) => {
    const words = ["public", "rates", "claim", "issued", "misfiled", "strategy"];
    const found = await Promise.all(words.map((word) => idsOf(client, word)));
    const counts = await Promise.all(words.map((query) => client.query("documents.count", { query })));
    expect(counts.map(({ count }) => count)).toEqual(found.map(({ length }) => length));
    return words.filter((_, index) => found[index].includes(id)).join(" ");
  };
  expect(await seen(cons)).toBe("public rates claim issued misfiled strategy");
  expect(await seen(con1)).toBe("public issued misfiled");
  expect(await seen(lister)).toBe("issued misfiled");
  expect(await seen(con2)).toBe("");
  for (const client of [cons, con1])
    expect((await search(client, "breakwater"))[0].match.snippet).toBe("breakwater public");
  expect((await search(con1, "misfiled"))[0].match).toMatchObject({ in: "name", snippet: "Misfiled.txt" });
});

test("a search that shows snippets is recorded without its words, and ten count as one download", async () => {
  const id = await filed(cons, { title: "Tender" }, { "a.txt": "caisson" });
  await untilIndexed(site);
  const reader = await addPerson(site, "CON1", [["Viewer", atContract("C1")]]);
  const { username } = await reader.query("auth.me");
  const records = () => admin.all("audit.list", { action: "SNIPPETS_SHOWN", username });
  await search(reader, "tender");
  await reader.query("documents.count", { query: "caisson" });
  expect(await records()).toEqual([]);
  await search(reader, "caisson");
  expect((await records()).map(({ details }) => details)).toEqual([{ files: [(await filesOf(cons, id))[0].id] }]);
  const auditor = await addPerson(site, "CONS", [["Auditor", atProject()]]);
  expect(await auditor.all("audit.list", { action: "SNIPPETS_SHOWN" })).toEqual([]);

  const alerts = async () => {
    await site.doChores();
    return (await site.sql("select * from alerts where username = ?", [username])).length;
  };
  for (let count = 1; count < 19; count++) await search(reader, "caisson");
  expect(await alerts()).toBe(0);
  await search(reader, "caisson");
  await eventually(alerts).toBe(1);
});

test("kept text opens only in its own place, rebuilds the index without the file, and goes with a purge", async () => {
  const [one, other] = [
    await filed(cons, {}, { "a.txt": "gabion one" }),
    await filed(cons, {}, { "a.txt": "gabion two" }),
  ];
  await untilIndexed(site);
  const [from, to] = [(await filesOf(cons, one))[0].id, (await filesOf(cons, other))[0].id];
  await site.sql("update file_texts a join file_texts b on b.file_id = ? set a.sealed = b.sealed where a.file_id = ?", [
    from,
    to,
  ]);
  expect(await idsOf(cons, "gabion")).toEqual([one]);

  // Only the kept text can bring the first back; the second, being damaged, is read again.
  await site.arrange("update files set stored_name = repeat('0', 32) where id = ?", [from]);
  await site.sql("update search_index set format = 0");
  await site.doChores();
  await untilIndexed(site);
  expect(await idsOf(cons, "gabion")).toEqual([other, one]);

  await cons.mutate("documents.trash", { id: other });
  await cons.mutate("documents.purge", { id: other });
  expect(await site.sql("select part from file_texts where file_id = ?", [to])).toEqual([]);
});
