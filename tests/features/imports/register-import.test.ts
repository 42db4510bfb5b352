import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { FormData } from "undici";
import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { operatorContext } from "@/server/entry/cli/operator";
import { registerColumns } from "@/server/features/documents/export/register-columns";
import { openDiskFolder } from "@/server/features/imports/register/disk-folder";
import { importRegister } from "@/server/features/imports/register/import-register";
import { readTable } from "@/server/platform/tables/read-table";
import { refusal } from "@/tests/support/client";
import { addDocument, eventually, sha256 } from "@/tests/support/files";
import { withMigratedTables } from "@/tests/support/migrated-tables";
import { addPerson, atContract, sessionOf } from "@/tests/support/people";
import { layOutProject, scratchInstance } from "@/tests/support/scratch";
import { runBollard, serveInstance } from "@/tests/support/server-process";
import { startSite } from "@/tests/support/site";
import { unzip } from "@/tests/support/zip";

const SAMPLES = join(process.cwd(), "tests/fixtures/register");
const HEADER = "Number,Title,Project,Contract,Rev,File,Date,From";

let site;
let admin;
beforeAll(async () => {
  site = await startSite({ MAX_FILE_BYTES: "1000000" });
  admin = await sessionOf(site);
  await layOutProject(admin);
});
afterAll(() => site.stop());

function folderOf(files) {
  const folder = mkdtempSync(join(site.folder, "files-"));
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  return folder;
}

const textFiles = (...names) => folderOf(Object.fromEntries(names.map((name) => [name, `Text of ${name}`])));

async function run(table, folder, options = {}) {
  const bytes = Array.isArray(table) ? Buffer.from([HEADER, ...table].join("\n")) : Buffer.from(table);
  const ctx = operatorContext(site.runtime);
  return importRegister(ctx, bytes, await openDiskFolder(folder), { dryRun: false, onWritten() {}, ...options });
}

async function plan(client, rows, files = [], dryRun = true) {
  const body = new FormData();
  body.set("table", new Blob([[HEADER, ...rows].join("\n")]));
  body.set("files", JSON.stringify(files));
  return (await client.fetch(`/api/imports/register?dryRun=${dryRun}`, { method: "POST", body })).json();
}

/** Each document with what an import decides of it, by number. */
async function stored(filter, client = admin) {
  const listed = await client.all("documents.list", { sort: "number", ...filter });
  const details = await Promise.all(listed.map(({ id }) => client.query("documents.get", { id })));
  return details.map(({ number, title, type, date, contract, originator, recipients, tags, internal, revisions }) => ({
    ...{ number, title, type, date, contract, originator, recipients, tags, internal },
    revisions: revisions.map(({ label, files }) => [label, ...files.map(({ name, sha256 }) => `${name} ${sha256}`)]),
  }));
}

const labelsOf = async (query) => (await stored({ query }))[0].revisions.map(([label]) => label);
const faults = ({ errors }) => errors.map(({ row, column, cause }) => `${row} ${column}: ${cause}`);
const matching = (...patterns) => patterns.map((pattern) => expect.stringMatching(pattern));
const counts = async () =>
  (await site.sql("select (select count(*) from documents) documents, (select count(*) from files) files"))[0];

async function exported(client, query) {
  const response = await client.fetch(`/api/exports/register?${new URLSearchParams(query)}`);
  expect(response.status).toBe(200);
  return Buffer.from(await response.arrayBuffer());
}

async function zipped(query) {
  const response = await admin.fetch(`/api/exports/files?${new URLSearchParams({ revisions: "all", ...query })}`);
  return unzip(await response.arrayBuffer());
}

const cellsOf = async (bytes) =>
  (await readTable(bytes, registerColumns, { locale: "en", maxRows: 1000 })).rows.map(({ cells }) => cells);

test("the three sample registers give the same 4 documents and 5 revisions, and only the first adds them", async () => {
  const files = join(SAMPLES, "files");
  const names = ["register-mixed-dates.xlsx", "register-thai-windows-874.csv", "register.csv"];
  const previews = [];
  for (const name of names) {
    const { rows, errors } = await run(readFileSync(join(SAMPLES, name)), files, { dryRun: true });
    expect(errors).toEqual([]);
    previews.push(rows.map(({ row: _, ...understood }) => understood));
  }
  expect(previews).toEqual([previews[2], previews[2], previews[2]]);
  expect(await counts()).toEqual({ documents: 0, files: 0 });

  const command = await runBollard(
    ["import", "register", join(SAMPLES, names[0]), "--files", files, "--json"],
    site.env,
  );
  expect(command.code).toBe(0);
  expect(JSON.parse(command.stdout).rows[0]).toMatchObject({
    ...{ number: "คคง.-สคฉ.3-0001-2567", title: "ขออนุมัติแบบก่อสร้างฐานรากอาคาร", date: "2024-02-29", originator: "CONS" },
    ...{
      recipients: ["OWNER"],
      type: "LETTER",
      project: "PORT3",
      contract: "C1",
      revision: "0",
      file: "letter-0001.pdf",
    },
  });
  const file = (name) => `${name} ${sha256(readFileSync(join(files, name)))}`;
  expect(await stored()).toMatchObject([
    { number: "007", date: "2024-04-01", revisions: [["0", file("minutes-007.docx")]] },
    { title: 'Quay wall plan, slope < 2% & "as built"', revisions: [["0", file("quay-plan.dxf")]] },
    {
      date: "2024-03-25",
      revisions: [
        ["A", file("rfa-0001-A.pdf")],
        ["B", file("rfa-0001-B.pdf")],
      ],
    },
    { date: "2024-02-29", revisions: [["0", file("letter-0001.pdf")]] },
  ]);
  const [started] = await admin.all("audit.list", { action: "REGISTER_IMPORT_STARTED" });
  expect(started.details).toEqual({ rows: 5, documents: 4, files: 5 });
  expect(await admin.all("audit.list", { action: "FILE_UPLOADED" })).toHaveLength(5);

  for (const name of names)
    expect(await run(readFileSync(join(SAMPLES, name)), files)).toMatchObject({
      errors: [],
      adds: { documents: 0, files: 0 },
    });
  expect(await counts()).toEqual({ documents: 4, files: 5 });
});

test("every error is reported with its row and column, and nothing is written", async () => {
  const outside = textFiles("secret.txt");
  const folder = folderOf({ "ok.txt": "ok", "a.txt": "a", "A.txt": "A", "big.txt": "x".repeat(1_000_001) });
  symlinkSync(join(outside, "secret.txt"), join(folder, "link.txt"));
  symlinkSync(outside, join(folder, "linked"));
  const before = await counts();
  const report = await run(
    [
      "E-1,Sound,PORT3,C1,A,ok.txt,,",
      "E-1,Another title,PORT3,C1,A,ok.txt,,",
      `E-2,,PORT3,C9,,${join(outside, "secret.txt")},31/02/2567,`,
      "E-3,Up,PORT3,C1,,..\\secret.txt,,",
      "E-4,Link,PORT3,C1,,link.txt,,",
      "E-5,Linked folder,PORT3,C1,,linked/secret.txt,,",
      "E-6,Case,PORT3,C1,,a.TXT,,NOBODY",
      `E-7,Large,PORT3,C1,${"9".repeat(21)},big.txt,,`,
      ",No number,PORT3,C1,,ok.txt,,",
      "E-8,No project,PORT9,,,ok.txt,,",
    ],
    folder,
  );
  expect(faults(report)).toEqual(
    matching(
      ...[/^3 Title: Row 2/, /^4 Date/, /^4 Title/, /^4 Contract.*C9/, /^4 File.*not found/, /^5 File.*stay inside/],
      ...[/^6 File.*is a link/, /^7 File.*not found/, /^8 File.*could be/, /^8 From.*NOBODY/, /^9 Rev/],
      ...[/^9 File.*MAX_FILE_BYTES/, /^10 Number/, /^11 Project.*PORT9/],
    ),
  );
  expect(report.written).toBe(false);
  expect(await counts()).toEqual(before);
});

test("revisions go in oldest first, a later table adds only newer ones, and differences are not merged", async () => {
  const folder = textFiles("a.txt", "b.txt", "b2.txt", "c.txt", "d.txt");
  const row = (revision, file, date = "", title = "Piles") => `R-1,${title},PORT3,C1,${revision},${file},${date},CON1`;
  const first = [row("C", "c.txt", "2024-03-01"), row("B", "b.txt", "2024-02-01"), row("B", "b.txt")];
  expect((await run(first, folder)).adds).toEqual({ documents: 1, files: 2 });
  expect(await labelsOf("R-1")).toEqual(["B", "C"]);

  expect(faults(await run([row("A", "a.txt")], folder))).toEqual(matching(/^2 Rev.*older than the stored revision C/));
  expect(faults(await run([row("B", "b2.txt")], folder))).toEqual(matching(/^2 Rev.*superseded/));
  expect(faults(await run([row("D", "d.txt", "", "Caissons")], folder))).toEqual(matching(/^2 Title.*“Piles”/));
  expect(faults(await run([row("B", "b.txt"), row("C", "c.txt", "2024-03-02")], folder))).toEqual(
    matching(/^3 Date.*2024-03-01/),
  );
  expect(faults(await run([row("C", "c.txt")], folderOf({ "c.txt": "Text of X.txt" })))).toEqual(
    matching(/^2 File.*other contents/),
  );

  for (const files of [1, 0])
    expect(await run([row("D", "d.txt", "2024-04-01")], folder)).toMatchObject({
      errors: [],
      adds: { documents: 0, files },
    });
  expect(await labelsOf("R-1")).toEqual(["B", "C", "D"]);
});

test("numbers that the database takes for one are one document", async () => {
  const rows = [
    "n-7,Piles,PORT3,C1,A,a.txt,,",
    "N-๗,Piles,port3,c1,B,b.txt,,",
    "ข้าว,Rice,PORT3,,,,,",
    "ข่าว,News,PORT3,,,,,",
  ];
  const folder = textFiles("a.txt", "b.txt");
  expect(await run(rows, folder)).toMatchObject({ errors: [], adds: { documents: 3, files: 2 } });
  expect(await run(rows.toReversed(), folder)).toMatchObject({ errors: [], adds: { documents: 0, files: 0 } });
});

test("an interrupted import goes on from where it stopped", async () => {
  const names = Array.from({ length: 120 }, (_, index) => `${index}.txt`);
  const rows = names.map((name, index) => `I-${index >> 1},Piles,PORT3,C1,${"AB"[index % 2]},${name},,`);
  const folder = textFiles(...names);
  const before = await counts();
  const onWritten = (done) => {
    if (done >= 7) throw new Error("Interrupted");
  };
  await expect(run(rows, folder, { onWritten })).rejects.toThrow("Interrupted");
  const kept = (await counts()).files - before.files;
  expect(kept).toBeGreaterThanOrEqual(7);
  expect(kept).toBeLessThan(60);
  expect(await run(rows, folder)).toMatchObject({ errors: [], adds: { documents: 10, files: 120 - kept } });
  const labels = (await stored({ query: "I-" })).map(({ revisions }) => revisions.map(([label]) => label).join());
  expect(labels).toEqual(Array(60).fill("A,B"));
});

test("a file that vanishes after the check holds back its document's later revisions, and no other", async () => {
  const folder = textFiles("a.txt", "b.txt", "c.txt");
  const rows = ["V-1,Piles,PORT3,C1,A,a.txt,,", "V-1,Piles,PORT3,C1,B,b.txt,,", "V-2,Piles,PORT3,C1,A,c.txt,,"];
  const report = await run(rows, folder, { onWritten: () => rmSync(join(folder, "a.txt"), { force: true }) });
  expect(report).toMatchObject({ written: true, adds: { documents: 2, files: 1 } });
  expect(faults(report)).toEqual(matching(/^2 .*cannot be read/));
  await run(rows, textFiles("a.txt", "b.txt", "c.txt"));
  expect(await labelsOf("V-1")).toEqual(["A", "B"]);
});

test("what is refused in a batch holds back nothing else of it, and leaves no bytes behind", async () => {
  const lookAlikes = await run(["L-1,Piles,PORT3,C1,A,,,", "L–1,Piles,PORT3,C1,A,,,"], textFiles());
  expect(lookAlikes).toMatchObject({ adds: { documents: 1 }, errors: [{ row: 3 }] });

  const rows = ["L-1,Piles,PORT3,C1,A,a.txt,,", "L-2,Piles,PORT3,C1,A,b.txt,,"];
  const [{ id }] = await admin.all("documents.list", { query: "L-1" });
  const { storage } = site.runtime;
  const { write } = storage;
  vi.spyOn(storage, "write").mockImplementationOnce(async (...given) => {
    await admin.mutate("documents.trash", { id });
    return write(...given);
  });
  const report = await run(rows, textFiles("a.txt", "b.txt"));
  expect(faults(report)).toEqual(matching(/^2 .*trash/));
  expect(await labelsOf("L-2")).toEqual(["A"]);
  expect(await site.sql("select * from loose_files")).toEqual([]);
});

test("a document in the trash is neither restored nor added to", async () => {
  const folder = textFiles("a.txt", "b.txt");
  const rows = ["T-1,Piles,PORT3,C1,A,a.txt,,", "T-1,Piles,PORT3,C1,B,b.txt,,"];
  await run([rows[0]], folder);
  await admin.mutate("documents.trash", { id: (await admin.all("documents.list", { query: "T-1" }))[0].id });
  expect(await run([rows[0]], folder)).toMatchObject({ errors: [], notes: expect.arrayContaining(matching(/trash/)) });
  expect(faults(await run(rows, folder))).toEqual(matching(/^2 Number.*Restore it first/));
  expect(await stored({ query: "T-1" })).toEqual([]);
});

test("the page needs the import permission at each row's place", async () => {
  const clerk = await addPerson(site, "CONS", [
    ["Document Control", atContract("C1")],
    ["Editor", atContract("C2")],
  ]);
  const rows = ["P-1,Mine,PORT3,C1,,,,", "P-2,Theirs,PORT3,C2,,,,", "PORT3-C2-RFA-STR-0001,,PORT3,,,,,"];
  const refused = await plan(clerk, rows, [], false);
  expect(faults(refused)).toEqual(matching(/^3 Contract.*may not import/, /^4 Number.*may not import/));
  expect(refused.tasks).toEqual([]);
  const documents = ["C1", "C2"].map((contract) => ({
    project: "PORT3",
    contract,
    number: `P-${contract}`,
    title: "Piles",
  }));
  expect(await clerk.mutate("registerImport.createDocuments", { documents })).toEqual([
    { id: expect.any(String) },
    { cause: expect.stringMatching(/may not import/) },
  ]);
  expect(await admin.all("audit.list", { action: "ACCESS_DENIED", username: clerk.username })).toHaveLength(2);

  const editor = await addPerson(site, "CONS", [["Editor", atContract("C1")]]);
  expect((await plan(editor, rows)).error.data.reason).toBe("FORBIDDEN");
  expect((await refusal(editor.mutate("registerImport.createDocuments", { documents }))).reason).toBe("FORBIDDEN");
});

test("a preview answers for a document out of reach exactly as for none", async () => {
  const clerk = await addPerson(site, "CON1", [["Document Control", atContract("C1")]]);
  const rows = ["H-1,Guess,PORT3,C1,A,a.txt,,", "H-2,Guess,PORT3,C1,A,a.txt,,"];
  const files = [{ path: "a.txt", size: 4 }];
  const before = await plan(clerk, rows, files);
  const hidden = [
    await addDocument(admin, { number: "H-1", contract: "C2" }),
    await addDocument(admin, { number: "H-2", contract: "C1", originator: "CONS", internal: true }),
  ];
  for (const id of hidden) await admin.upload(id, "text", { name: "a.txt", revision: "A" });
  expect(await plan(clerk, rows, files)).toEqual(before);
  expect(before).toMatchObject({ errors: [], adds: { documents: 2, files: 2 } });
  const documents = (await plan(clerk, rows, files, false)).tasks.map(({ document }) => document);
  expect(await clerk.mutate("registerImport.createDocuments", { documents })).toEqual([
    { cause: "“H-1” is already in use." },
    { cause: "“H-2” is already in use." },
  ]);
});

test("a browser's files are known only by its list, and are compared by the digests that it sends", async () => {
  const folder = textFiles("a.txt");
  const row = (file) => [`B-1,Piles,PORT3,C1,A,${file},,`];
  expect(faults(await plan(admin, row(join(folder, "a.txt"))))).toEqual(matching(/^2 File.*not found/));
  await run(row("a.txt"), folder);
  const listed = { path: "a.txt", size: "Text of a.txt".length };
  expect((await plan(admin, row("a.txt"), [listed])).uncompared).toEqual(["a.txt"]);
  const hashed = (text) => plan(admin, row("a.txt"), [{ ...listed, sha256: sha256(text) }]);
  expect(await hashed("Text of a.txt")).toMatchObject({ errors: [], uncompared: [], rows: [{ status: "exists" }] });
  expect(faults(await hashed("Text of b.txt"))).toEqual(matching(/other contents/));
  const bare = await admin.fetch("/api/imports/register", { method: "POST", body: HEADER });
  expect((await bare.json()).error.data.reason).toBe("IMPORT_FORM_EXPECTED");
});

test("an export holds what its caller reaches and asked for, and is audited without the search's words", async () => {
  const viewer = await addPerson(site, "CON2", [["Viewer", atContract("C2")]]);
  const numbers = async (query) => (await cellsOf(await exported(viewer, query))).map(({ number }) => number);
  expect(await numbers({ sort: "number" })).toEqual(["H-1", "PORT3-C2-RFA-STR-0001", "PORT3-C2-RFA-STR-0001"]);
  expect(await numbers({ project: "PORT3", contract: "C1" })).toEqual([]);
  expect(await numbers({ format: "csv", query: "Fender", tag: "" })).toHaveLength(2);
  const records = await admin.all("audit.list", { action: "REGISTER_EXPORTED", username: viewer.username });
  expect(records).toHaveLength(3);
  expect(records[0].details).toEqual({ format: "csv", sort: "created", searched: true });
  expect((await viewer.fetch("/api/exports/register?format=pdf")).status).toBe(400);
});

test.each([
  ["csv", "en"],
  ["xlsx", "th"],
])("a %s export in %s and its ZIP move a register to an empty project", async (format, language) => {
  const project = `MOVE-${format}`;
  await admin.mutate("projects.create", { code: project, name: "Moved", owner: "OWNER" });
  const odd = { project, type: "-งานเสา", tags: ["ฐานราก", "007"], recipients: ["CON1", "CONS"], date: "2024-02-29" };
  const id = await addDocument(admin, { ...odd, number: "สค/007", title: "=1+1", internal: true });
  await addDocument(admin, { project, number: "007", title: 'slope < 2% & "as built"' });
  const uploads = [
    ["B", "plan?.txt"],
    ["A", "a.txt"],
    ["A", "a.txt"],
    ["A", "A.txt"],
  ];
  for (const [index, [revision, name]] of uploads.entries())
    await admin.upload(id, `Text ${index}`, { name, revision });
  const files = await zipped({ project });
  const original = await stored({ project });
  const table = await exported(admin.with({ "accept-language": language }), { format, project, sort: "title" });
  expect((await cellsOf(table)).flatMap(({ file }) => file || [])).toEqual(Object.keys(files));
  const { headers } = await readTable(table, registerColumns, { locale: "en", maxRows: 10 });
  expect(headers.title).toBe(language === "th" ? "เรื่อง" : "Title");
  if (format === "csv")
    for (const cell of ["'=1+1", "'-งานเสา", "'007"]) expect(table.toString()).toContain(`${cell},`);
  for (const folder of [folderOf(files), folderOf({})])
    expect(await run(table, folder)).toMatchObject({ errors: [], adds: { documents: 0, files: 0 } });

  for (const { id } of await admin.all("documents.list", { project }))
    for (const step of ["trash", "purge"]) await admin.mutate(`documents.${step}`, { id });
  expect(await run(table, folderOf(files))).toMatchObject({ errors: [], adds: { documents: 2, files: 4 } });
  expect(await stored({ project })).toEqual(original);
});

test("an export and its ZIP move a register, less its trash, to a second site, whose server then indexes it", async () => {
  const filter = { project: "PORT3" };
  const id = await addDocument(admin, { number: "con", title: "Odd names", contract: "C1", tags: ["moved"] });
  for (const name of ["แบบ, Owner's (A).txt", `${"ก".repeat(90)}.txt`, ".hidden.txt", "register.csv"])
    await admin.upload(id, `Text of ${name}`, { name, revision: "A/1" });
  const original = await stored(filter);
  expect(original.map(({ number }) => number)).not.toContain("T-1");
  const table = join(folderOf({ "register.xlsx": await exported(admin, filter) }), "register.xlsx");
  const folder = folderOf(await zipped(filter));

  const instance = await withMigratedTables(await scratchInstance({ ACCEPTED_FILE_TYPES: "" }));
  const second = await serveInstance(instance);
  try {
    const newcomer = await second.signInAsAdmin();
    await layOutProject(newcomer);
    const { code, stdout } = await runBollard(["import", "register", table, "--files", folder], instance.env);
    expect(code, stdout).toBe(0);
    expect(await stored(filter, newcomer)).toEqual(original);
    await eventually(() => newcomer.all("documents.list", { query: "ระบายน้ำ" })).toMatchObject([{ type: "LETTER" }]);
  } finally {
    await second.stop();
  }
});
