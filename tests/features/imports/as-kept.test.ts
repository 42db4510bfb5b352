import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { operatorContext } from "@/server/entry/cli/operator";
import { openDiskFolder } from "@/server/features/imports/register/disk-folder";
import { importRegister } from "@/server/features/imports/register/import-register";
import { undoImport } from "@/server/features/imports/register/undo-import";
import { importUsers } from "@/server/features/imports/users/import-users";
import { changeAccess } from "@/server/guard/reach/change-access";
import { addPerson, atContract, atProject, sessionOf } from "@/tests/support/people";
import { layOutProject } from "@/tests/support/scratch";
import { runBollard } from "@/tests/support/server-process";
import { startSite } from "@/tests/support/site";
import { row, workbook } from "@/tests/support/tables";

const SAMPLES = join(process.cwd(), "tests/fixtures/registers-as-kept");
const NAMES = {
  OWNER: "การท่าเรือทดสอบ",
  CONS: "Harbour Consult Ltd",
  CON1: "Alpha Marine JV",
  CON2: "Beta Civil Co., Ltd.",
};

let [site, admin, folder] = [];
beforeAll(async () => {
  site = await startSite();
  admin = await sessionOf(site);
  await layOutProject(admin);
  for (const [code, name] of Object.entries(NAMES)) await admin.mutate("organizations.update", { code, name });
  await admin.mutate("projects.update", { code: "PORT3", name: "Port Phase 3" });
  await admin.mutate("contracts.update", { project: "PORT3", code: "C1", name: "Contract 1" });
  folder = await openDiskFolder(join(SAMPLES, "files"));
});
afterAll(() => site.stop());

/** A sample's name, the lines of a CSV file, or a workbook. */
const bytesOf = async (table) =>
  typeof table === "string"
    ? readFileSync(join(SAMPLES, table))
    : Array.isArray(table)
      ? Buffer.from(table.join("\n"))
      : table;
const run = async (table, options) =>
  importRegister(operatorContext(site.runtime), await bytesOf(await table), folder, {
    dryRun: true,
    onWritten() {},
    ...options,
  });
const faults = ({ errors }) => errors.map(({ row, column, cause }) => `${row} ${column}: ${cause}`);
const cellsOf = ({ rows }, fields) =>
  rows.map((each) =>
    fields
      .split(" ")
      .map((field) => each[field])
      .join("|"),
  );
const sheet = (...lines) => lines.map((line) => row(...line.split(","))).join("");

describe("shapes", () => {
  test.each([
    ["confidential-column-unread.csv", "number internal", ["L-001|true"]],
    ["two-row-header-confidential.xlsx", "number originator recipients internal", ["L-001|CONS|OWNER|true"]],
    ["two-row-header.xlsx", "number project revision date file", ["D-001|PORT3|A|2024-03-04|D-001.pdf"]],
    ["revision-matrix-with-file.xlsx", "number revision", ["D-001|C", "D-002|B"]],
    ["revision-matrix.xlsx", "number revision date", ["D-001|C|2024-05-09", "D-002|B|2024-05-09"]],
    ["number-and-reference.csv", "number", ["L-002"], /“Reference” was not/],
    ["ditto-marks.csv", "title type revision", Array(4).fill("Pile cap details|Drawing|A"), /Ditto/],
    ["number-format-prefix.xlsx", "number", ["CIV-001", "STR-001", "C1-16", "RFI-11", "๑๔"]],
    ["export-resaved.xlsx", "number revision", ["0012|01", "1/2567|0"]],
    ["date-swapped-by-excel.xlsx", "date", ["2024-04-03", "2024-03-25"], /may have swapped day and month. Row 2/],
    ["thai-saraban.csv", "number date originator recipients", ["ทส 001/2567|2024-03-04|CONS|OWNER"]],
    ["legacy-corr-headers.csv", "number date type file", ["L-001|2024-03-04|Letter|L-001.pdf"]],
    ["drawing-headers.csv", "number title revision date", ["D-001|Quay plan|C|2024-05-09"]],
    ["file-without-extension.csv", "file", ["L-001.pdf"], /extensions were supplied/],
    [
      "names-for-codes.csv",
      "project contract originator recipients",
      ["PORT3|C1|CON1|CONS", "PORT3|C2|CONS|CON2", "PORT3|C1|CON1|OWNER"],
    ],
    ["hyperlink-file.xlsx", "file", ["D-001.pdf", "Civil/D 004.pdf", "D-002.pdf"], /hyperlinks/],
    ["section-rows-first-column.xlsx", "number", ["D-001", "D-002"], /headings, first row 2/],
    ["totals-row.xlsx", "number", ["D-001", "D-002"], /Totals and signature lines.*row 4/],
    ["revision-title-changes.csv", "title recipients", Array(2).fill("Quay plan and sections|OWNER,CON1"), /latest’s/],
    ["transmittal-log.csv", "revision recipients", Array(2).fill("A|CONS,CON1"), /joined/],
    ["date-placeholders.csv", "date type", ["|", "|Drawing", "|Drawing"]],
    ["plain.xls", "number", ["D-001", "0012"]],
    ["plain.ods", "number", ["D-001", "0012"]],
    [["Project,Number,Title", "โครงการ,เลขที่,เรื่อง", "PORT3,D-1,Plan"], "row number", ["3|D-1"]],
    [["โครงการ Project,เลขที่แบบ (Drawing No.),ชื่อผลงาน / Title", "PORT3,D-1,Plan"], "number title", ["D-1|Plan"]],
    [
      ["Project,Number,Title,Received,Issue", ",,,Date,Date", "PORT3,D-1,Plan,2024-03-09,2024-03-04"],
      "date",
      ["2024-03-04"],
    ],
    [
      ["Project,Number,Title,Rev A,Rev B,Rev C", "PORT3,D-1,Plan,2024-03-04,2024-03-25,-"],
      "revision date",
      ["B|2024-03-25"],
    ],
    [["Project,Number,Title,Revision,,", ",,,0,1,2", "PORT3,D-1,Plan,x,x,"], "number revision", ["D-1|1"]],
    [
      [
        "Project,Number,Title,Rev,Date,Rev,Date",
        "PORT3,D-1,Plan,A,2024-03-04,B,2024-03-25",
        "PORT3,D-2,Plan,A,2024-03-05,,",
      ],
      "revision date",
      ["B|2024-03-25", "A|2024-03-05"],
    ],
    [
      [
        "No.,Project,Number,Title",
        "1,PORT3,D-1,Plan",
        "2,PORT3,D-2,",
        "3,PORT3,D-3,Reserved",
        "4,,,",
        ",,รวมทั้งสิ้น,3 ฉบับ",
        ",ลงชื่อ ........,,(นายทดสอบ ตัวอย่าง)",
      ],
      "number",
      ["D-1"],
      /only reserved/,
    ],
    [
      ["Project,Number,Title", "PORT3,Total-1,Total station survey", "PORT3,Note 7,Prepared by others"],
      "number",
      ["Total-1", "Note 7"],
    ],
    [
      ["Project,Number,Title,To", 'PORT3,D-1,Plan,"beta civil co ltd, CONS; Alpha Marine JV"'],
      "recipients",
      ["CON2,CONS,CON1"],
    ],
    [
      [
        "Project,Number,Title,Contract value,From date,Remarks,Prepared by",
        "PORT3,D-1,Plan,500,2024-01-01,ส่งกลับแล้ว,Somchai",
      ],
      "number",
      ["D-1"],
    ],
    [
      ["Project,Number,Title,Status,Remarks", "PORT3,D-1,Plan,Issued,Attachment", "PORT3,D-2,Plan,,"],
      "number",
      ["D-1", "D-2"],
    ],
    [["Project,Number,Title,Rev,", "PORT3,D-1,Plan,A,OK", "PORT3,D-2,Plan,A,x"], "revision", ["A", "A"]],
    [
      ["Project,Number,Title,Rev C,Rev B,Rev A", "PORT3,D-1,Plan,TBA,2024-03-25,2024-03-04", "PORT3,D-2,Plan,N/A,,AP"],
      "revision",
      ["B", "A"],
    ],
    [["Project,Number,Title,R0,R1,R2", "PORT3,D-1,Plan,x,x,"], "revision", ["1"]],
    [["Project,Number,Title,2024-03-04,2024-03-25", "PORT3,D-1,Plan,A,B"], "revision date", ["B|2024-03-25"]],
    [
      [
        "Project,Number,Title,Internal ref,Reviewed by,Remarks,Sent by,Date sent,Version,Classification",
        "PORT3,D-1,Plan,K-1,CONS,Restricted access road; confidence test,Email,last week,AutoCAD 2018,Drawing",
      ],
      "revision",
      ["0"],
    ],
    [["Project,Number,Title,Chainage,", ",,,From,To", "PORT3,D-1,Plan,0+100,0+200"], "originator recipients", ["|"]],
    [
      [
        "Title,Number,Project",
        "A,CIVIL WORKS,",
        "Total station calibration,001,PORT3",
        "Total,1 drawing issued,",
        "Issued by,Somchai,",
      ],
      "number",
      ["001"],
    ],
  ])("%s is read", async (table, fields, expected, note) => {
    const report = await run(table);
    expect([faults(report), cellsOf(report, fields)]).toEqual([[], expected]);
    if (note) expect(report.notes.join("\n")).toMatch(note);
  });

  test.each([
    ["no-number-dash.csv", [/^2 Number/, /^3 Number/]],
    [["Project,Number,Title", "PORT3,D-1,ditto"], [/^2 Title: The ditto/]],
    [["Project,Number,Title,Confidential", "PORT3,D-1,Plan,maybe"], [/^2 Confidential/]],
    [
      ["Project,Number,Title,File", "PORT3,D-1,Plan,D-001.pdf", ",,,D-002.pdf"],
      [/^3 Number/, /^3 Project/],
    ],
    [
      ["Project,Number,Title,To,File", "PORT3,D-1,Plan,CON1,D-001.pdf", "PORT3,D-1,Plan,CON2,D-002.pdf"],
      [/^3 To: Row 2/],
    ],
    [["Project,Number,Title,Rev,Ref drawing,Rev", "PORT3,D-1,Plan,A,D-9,C"], [/--column revision=D/]],
    [["Project,Number,Title,Rev", "PORT3,D-1,Plan,2.0", "PORT3,D-1,Plan,1.1"], [/--revision-order/]],
    [
      ["Project,Number,Title,Rev,To", "PORT3,TBA,Plan,,", "PORT3,D-2,,B,CONS"],
      [/^2 Number/, /^3 Title/],
    ],
    [[`Project,Number,Title${",Rev".repeat(16_000)}`, "PORT3,D-1,Plan"], [/more rows, columns/]],
  ])("%s is refused", async (table, expected) =>
    expect(faults(await run(table))).toEqual(expected.map((pattern) => expect.stringMatching(pattern))),
  );

  test("a number that a spreadsheet turned into a date is refused, unless it still reads as it was typed", async () => {
    const dated = (style) => row("PORT3", `<c s="${style}"><v>45292</v></c>`, "Plan");
    const book = workbook({ A: sheet("Project,Number,Title") + dated(1) + dated(2) }, { formats: [17, "yyyy-mm-dd"] });
    expect(faults(await run(book))).toEqual([expect.stringMatching(/^2 Number.*into a date \(Jan-24\)/)]);
  });
});

describe("a doubt stops the import, and the flag that it names settles it", () => {
  const base = (header, ...values) => [
    `Project,Number,Title,${header}`,
    ...values.map((value, n) => `PORT3,D-${n},Plan,${value}`),
  ];
  test.each([
    [
      "unknown-optional-headers.csv",
      /--column "contract=Package".*--column "originator=Company"/s,
      { column: ["contract=Package", "From=Company"] },
      "internal contract originator recipients revision date",
      ["true|C2|CON2|CONS|C|2024-05-09"],
    ],
    [
      base("Security level", "2"),
      /--column "internal=Security level"/,
      { ignore: ["security level"] },
      "internal",
      ["false"],
    ],
    [
      base("Class", "Public", "Restricted"),
      /“Restricted”/,
      { column: ["internal=Class"] },
      "internal",
      ["false", "true"],
    ],
    [
      base("หมายเหตุ", ...Array(60).keys(), "เอกสารลับ ห้ามส่งต่อ"),
      /--ignore "หมายเหตุ"/,
      { ignore: ["หมายเหตุ"] },
      "project",
      Array(61).fill("PORT3"),
    ],
    [base("", "ลับ"), /--column "internal=@D"/, { column: ["internal=D"] }, "internal", ["true"]],
    [base("Contract ID", "K-9"), /--ignore "Contract ID"/, { contract: "C1" }, "contract", ["C1"]],
    [
      base("From,Action", "CONS,Alpha Marine JV"),
      /recipients=Action/,
      { column: ["to=Action"] },
      "recipients",
      ["CON1"],
    ],
    [
      ["Project,Number,Title", ",Contract 1,", "PORT3,D-1,Plan"],
      /contract=\(heading\)/,
      { column: ["contract=(heading)"] },
      "contract",
      ["C1"],
    ],
    [
      ["Project,Letter No,Corr No,Title", "PORT3,L-1,K-1,Plan"],
      /number=Corr No/,
      { column: ["number=C"] },
      "number",
      ["K-1"],
    ],
    [
      ["Project,Reference,Circular No,Title", "PORT3,L-1,K-1,Plan"],
      /number=Circular No/,
      { column: ["number=Circular No"] },
      "number",
      ["K-1"],
    ],
    [
      ["Project,Number,Sketch No,Title", "PORT3,1,K-1,Plan", "PORT3,2,K-2,Plan"],
      /number=Sketch No/,
      { column: ["number=Number"] },
      "number",
      ["1", "2"],
    ],
    [
      ["Key,What", "K-1,Plan"],
      /--column FIELD=HEADER/,
      { project: "Port Phase 3", column: ["number=Key", "title=What"] },
      "number project",
      ["K-1|PORT3"],
    ],
    [
      "no-project-column.xlsx",
      /--project CODE/,
      { project: "PORT3", contract: "C1" },
      "number project contract",
      ["D-001|PORT3|C1"],
    ],
    ["sheet-per-discipline.xlsx", /--sheet NAME/, { sheet: ["structural"] }, "number", ["D-002"]],
    [
      "sheets-one-column-apart.xlsx",
      /--all-sheets/,
      { allSheets: true },
      "sheet row number",
      ["Incoming|2|L-001", "Incoming|3|L-002", "Outgoing|2|L-003"],
    ],
    [
      base("From", "Gamma & Sons Ltd."),
      /--organization "Gamma & Sons Ltd.=CODE"/,
      { organization: ["Gamma & Sons Ltd.=CON2"] },
      "originator",
      ["CON2"],
    ],
    [
      "reference-as-number.csv",
      /number=Letter No\..*number=Reference/,
      { column: ["number=Letter No."] },
      "number",
      ["L-002", "L-003"],
    ],
    [
      ["Project,RFI No,Drawing No,Title", "PORT3,R-1,D-1,Plan"],
      /number=RFI No/,
      { column: ["number=RFI No"] },
      "number",
      ["R-1"],
    ],
    [
      ["Project,ที่,Title", "PORT3,๑,Plan", "PORT3,๓,Plan"],
      /only counts the rows/,
      { column: ["number=ที่"] },
      "number",
      ["๑", "๓"],
    ],
    [
      base("Security level", "Confidential", "Public"),
      /internal=Security level/,
      { column: ["internal=Security level"] },
      "number internal",
      ["D-0|true", "D-1|false"],
    ],
    [base("Category", "Confidential"), /type=Category/, { column: ["type=Category"] }, "type", ["Confidential"]],
    [
      base("ภายใน,Confidentiality", "No,Yes"),
      /internal=Confidentiality/,
      { column: ["internal=Confidentiality"] },
      "internal",
      ["true"],
    ],
    [
      ["CONFIDENTIAL - OWNER ONLY", ...base("Type", "Letter")],
      /internal=\(title\)/,
      { column: ["internal=(title)"] },
      "internal",
      ["true"],
    ],
    [
      ["Project,Number,Title", "Contract C1 - Marine works,,", "PORT3,D-1,Plan"],
      /contract=\(heading\)/,
      { contract: "C1" },
      "contract",
      ["C1"],
    ],
    [base("CON1,CON2", "x,"), /--ignore "CON1"/, { ignore: ["CON1"] }, "recipients", [""]],
  ])("%s", async (table, message, options, fields, expected) => {
    const stopped = await run(table, { dryRun: false });
    expect([stopped.written, [...faults(stopped), ...stopped.notes].join("\n")]).toEqual([
      false,
      expect.stringMatching(message),
    ]);
    const settled = await run(table, options);
    expect([faults(settled), cellsOf(settled, fields)]).toEqual([[], expected]);
  });

  test.each([
    ...["Treat as confidential", "Urgent - Restricted", "ด่วน/ลับ", "เรื่องลับ", "ลับ-ห้ามส่งต่อ"].map((value) => [
      "Remarks",
      value,
    ]),
    ["Classification", "C2"],
    ["Access level", "3"],
    ["Conf.", "Y"],
    ["P&C", "x"],
    ["Public", "No"],
    ["สิทธิ์การเข้าถึง", "ผู้บริหาร"],
    ["การเปิดเผย", "ไม่"],
  ])("%s holding %s is one", async (header, value) =>
    expect(faults(await run(base(header, value)))).toEqual([expect.stringContaining(`internal=${header}`)]),
  );

  test("a number that two sheets both have is not merged", async () => {
    const both = sheet("Project,Number,Title", "PORT3,001,Site access");
    expect((await run(workbook({ In: both, Out: both }), { allSheets: true })).errors).toMatchObject([
      { sheet: "Out", row: 2 },
    ]);
  });

  test("a sheet that is called confidential is a doubt too, and an error names its sheet", async () => {
    const book = await workbook({
      Letters: sheet("Project,Number,Title", "PORT3,D-1,Plan"),
      Confidential: sheet("Number,Project,Title", "D-2,PORT9,Plan"),
    });
    expect((await run(book, { allSheets: true })).errors).toMatchObject([
      { sheet: "Confidential", row: 1, column: "(sheet)" },
      { sheet: "Confidential", row: 2, column: "Project" },
    ]);
  });

  test("a choice that fits nothing, or that a row contradicts, is an error", async () => {
    const table = base("Contract", "C2");
    expect(faults(await run(table, { contract: "C1" }))).toEqual([
      expect.stringMatching(/^2 Contract: The row says C2/),
    ]);
    expect(faults(await run(table, { column: ["internal=Secret"] }))).toEqual([
      expect.stringMatching(/no column “Secret”/),
    ]);
    expect(faults(await run("plain.xls", { sheet: ["Other"] }))).toEqual([expect.stringMatching(/no sheet “Other”/)]);
    await expect(run(table, { column: ["colour=Title"] })).rejects.toMatchObject({ reason: "INVALID_INPUT" });
  });
});

test.each([
  ["thai-digit-revisions.csv", {}, ["๐", "๑", "๒"]],
  ["revision-dash-first.csv", {}, ["-", "A", "B"]],
  ["revision-newest-first-same-date.csv", { revisionOrder: "newest-first" }, ["A", "B", "0"]],
  ["revision-title-changes.csv", {}, ["A 2024-03-04", "B 2024-03-25"]],
])("%s is stored oldest first, with each revision's date", async (table, options, expected) => {
  if (options.revisionOrder) expect(faults(await run(table))).toEqual([expect.stringContaining("--revision-order")]);
  const { importId } = await run(table, { ...options, dryRun: false });
  const [{ id }] = await admin.all("documents.list");
  const { revisions } = await admin.query("documents.get", { id });
  expect(revisions.map(({ label, date }) => `${label} ${date ?? ""}`.trim())).toEqual(expected);
  const exported = await (await admin.fetch("/api/exports/register?format=csv")).text();
  expect(
    exported
      .trim()
      .split("\r\n")
      .map((line) => line.split(",").slice(-2).join(" ").trim()),
  ).toEqual([
    "Revision date Current",
    ...expected.map((each, at) => `${each.split(" ")[1] ?? ""} ${at === expected.length - 1 ? "yes" : "no"}`.trim()),
  ]);
  await undoImport(operatorContext(site.runtime), importId);
});

test("the command prints its mapping, one line for one cause, and who will see what", async () => {
  const path = join(site.folder, "register.csv");
  const lines = Array.from({ length: 300 }, (_, n) => `K-${n},Plan,${n < 100 ? "Gamma" : "CONS"},${n % 3 ? "" : "ลับ"}`);
  writeFileSync(path, ["Key,Title,From,ชั้นความลับ", ...lines].join("\n"));
  await addPerson(site, "CON1", [["Viewer", atContract("C1")]]);
  await addPerson(site, "CON2", [["Viewer", atContract("C2")]]);
  await addPerson(site, "CONS", [["Viewer", atProject()]]);
  const command = [
    "import",
    "register",
    path,
    "--files",
    join(SAMPLES, "files"),
    "--dry-run",
    "--project",
    "PORT3",
    "--contract",
    "C1",
    "--column",
    "number=Key",
  ];
  const refused = await runBollard(command, site.env);
  expect(refused.stdout).toMatch(/^ {2}Key +number +K-0 \| K-1 \| K-2$/m);
  expect(refused.stdout.split("\n").filter((line) => line.includes("column “From”"))).toEqual([
    expect.stringMatching(/^100 rows \(2–101\).*Gamma/),
  ]);
  const settled = await runBollard([...command, "--organization", "Gamma=CONS"], site.env);
  expect([settled.code, settled.stdout]).toEqual([0, expect.stringContaining("will see: CON1 200, CONS 300.")]);
});

describe("users", () => {
  const users = async (table, options) =>
    importUsers(operatorContext(site.runtime), await bytesOf(table), { dryRun: true, ...options });

  test("names are joined, and dashes, Thai digits, names of places and lists of contracts are read", async () => {
    const split = await users("users-thai-split-name.csv");
    expect([faults(split), cellsOf(split, "name")]).toEqual([[], ["ทดสอบ หน้างาน"]]);
    const odd = await users(Buffer.from(String(await bytesOf("users-odd.csv")).replace("ผู้ดู", "ผู้อ่าน")));
    expect(cellsOf(odd, "username organization email phone role contract")).toEqual([
      "t.a|CON1|||Viewer|",
      "t.b|CON1|t.b@example.com|081-000-0000|Viewer|C1",
      "t.b|CON1|t.b@example.com|081-000-0000|Viewer|C2",
      "t.c|CON1|T.C@Example.com|081-000-0000|Document Controller|C1",
    ]);
    expect(faults(odd).at(-1)).toMatch(/^4 Role.*Document Controller/);
  });

  test("no password or hash comes back among the samples", async () => {
    const report = await users(["Username,Name,Company,Password", "t.p,Test,CON1,Hunter-2-Hunter"]);
    expect([report.errors.length, JSON.stringify(report).includes("Hunter")]).toEqual([1, false]);
  });

  test("a large table lets other changes of rights in, and one bad row still writes nothing", async () => {
    const lines = ["Username,Name,Company", ...Array.from({ length: 80 }, (_, n) => `many${n},Test,CON1`)];
    const count = async () => (await site.sql("select count(*) as n from users where username like 'many%'"))[0].n;
    expect((await users([...lines, "bad,Test,NOBODY"], { dryRun: false })).written).toBe(false);
    expect(await count()).toBe(0);
    const seen = new Set();
    let isDone = false;
    const importing = users(lines, { dryRun: false }).finally(() => (isDone = true));
    while (!isDone) seen.add(await changeAccess(operatorContext(site.runtime), count));
    expect((await importing).rows.filter(({ inviteUrl }) => inviteUrl)).toHaveLength(80);
    expect([...seen].filter((n) => n > 0 && n < 80)).not.toEqual([]);
  });
});
