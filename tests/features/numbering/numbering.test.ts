import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { refusal } from "@/tests/support/client";
import { edit, fileLetter, gatherParties, send } from "@/tests/support/parties";
import { sessionOf } from "@/tests/support/people";
import { freePort } from "@/tests/support/scratch";
import { serveBriefly } from "@/tests/support/server-process";
import { startSite } from "@/tests/support/site";

let site, admin, cons, con1, con1Admin, owner;
beforeAll(async () => {
  site = await startSite();
  ({ admin, cons, con1, con1Admin, owner } = await gatherParties(site));
});
afterAll(() => site.stop());

const set = (type, template, client = owner) => client.mutate("numbering.set", { project: "PORT3", type, template });
const filing = (type, more) => ({ project: "PORT3", contract: "C1", type, ...more });
const take = async (client, type, more) =>
  (await client.mutate("documents.create", { ...filing(type, more), title: "Letter" })).number;

test("a Thai letter's number has its parties and the Buddhist year, and a new year begins at 1", async () => {
  await admin.mutate("organizations.create", { code: "สคฉ.3", name: "สำนักงาน" });
  await set("Letter", "{ORIGINATOR}-{RECIPIENT}-{SEQ:4}-{YEAR:BE}");
  const year = Number(new Intl.DateTimeFormat("en", { year: "numeric", timeZone: "Asia/Bangkok" }).format(site.now()));
  const addressed = { recipients: ["สคฉ.3", "CON1"] };
  expect(await cons.query("documents.nextNumber", filing("LETTER", addressed))).toBe(`CONS-สคฉ.3-0001-${year + 543}`);
  expect([await take(cons, "letter", addressed), await take(cons, "Letter", addressed)]).toEqual(
    [1, 2].map((count) => `CONS-สคฉ.3-000${count}-${year + 543}`),
  );
  expect((await refusal(take(cons, "Letter"))).fields.recipients).toContain("{RECIPIENT}");

  const untilNewYear = (Date.parse(`${year + 1}-01-01T00:01+07:00`) - site.now()) / 1000;
  site.advance(untilNewYear);
  const next = await take(await sessionOf(site, cons.username), "Letter", addressed).finally(() =>
    site.advance(-untilNewYear),
  );
  expect(next).toBe(`CONS-สคฉ.3-0001-${year + 544}`);
});

test("a counter goes on after what was typed, is shared by types of one pattern, and gives no number twice", async () => {
  await set("RFI", "{PROJECT}_{CONTRACT}%{SEQ:3}");
  await set("Query", "{PROJECT}_{CONTRACT}%{SEQ:4}");
  for (const number of ["port3_c1%041", "PORT3xC1x900", "PORT3_C1%99A"]) await take(con1, "RFI", { number });
  expect([await take(cons, "RFI"), await take(con1, "Query")]).toEqual(["PORT3_C1%042", "PORT3_C1%0043"]);
  const { id } = await con1.mutate("documents.create", { ...filing("RFI"), title: "Renumbered" });
  await edit(con1, id, { number: "OTHER" });
  expect(await take(con1, "RFI")).toBe("PORT3_C1%045");
});

test("a typed number that the counter cannot read is stepped over, and does not jam it", async () => {
  await set("Memo", "MEMO-{SEQ:2}");
  await take(con1, "Memo", { number: "MEMO-๐๑" });
  expect(await take(cons, "Memo")).toBe("MEMO-02");
  for (const number of ["MEMO-999999999", "MEMO-1000000000"]) await take(con1, "Memo", { number, internal: true });
  expect(await take(cons, "Memo")).toBe("MEMO-1000000001");
});

test("fifty requests at once get fifty numbers without a gap, across two server processes", async () => {
  await set("DWG", "DWG-{SEQ:2}");
  const second = await freePort().then((port) =>
    serveBriefly({
      dataDir: site.dataDir,
      url: `https://localhost:${port}`,
      env: { ...site.env, PORT: String(port), PUBLIC_URL: site.url },
    }),
  );
  onTestFinished(() => second.signal("SIGTERM"));
  const clients = [con1, second.anonymous.with(con1.headers)];
  const numbers = await Promise.all(Array.from({ length: 50 }, (_, index) => take(clients[index % 2], "DWG")));
  expect(numbers.sort()).toEqual(Array.from({ length: 50 }, (_, index) => `DWG-${String(index + 1).padStart(2, "0")}`));
  const letter = await fileLetter(con1);
  const sent = await Promise.all(Array.from({ length: 10 }, (_, index) => send(clients[index % 2], [letter])));
  expect(new Set(sent.map(({ number }) => number)).size).toBe(10);
});

test("transmittals take the project's template, and a faulty template or a rival's is refused", async () => {
  await set("transmittal", "T/{CONTRACT}/{SEQ:2}");
  expect((await send(con1, [await fileLetter(con1)])).number).toBe("T/C1/01");
  for (const template of ["RFI", "{SEQ:2}{SEQ:2}", "{SEQ}", "{SEQ:0}", "{WHO}-{SEQ:2}"])
    expect((await refusal(set("RFI", template))).fields, template).toHaveProperty("template");
  expect((await refusal(set("RFI", "{SEQ:1}", con1Admin))).status).toBe(403);
  expect((await refusal(take(con1, "Untemplated"))).fields).toHaveProperty("number");
});

test("trying a template does not read out a hidden document's number", async () => {
  await fileLetter(cons, { number: "CLAIM-0077", internal: true });
  expect(await owner.query("numbering.preview", { project: "PORT3", type: "Probe", template: "CLAIM-{SEQ:4}" })).toBe(
    "CLAIM-0001",
  );
});
