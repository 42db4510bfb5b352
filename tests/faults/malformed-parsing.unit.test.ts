import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer, isIP } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { landingPath } from "@/domain/landing";
import { checkpointOf } from "@/server/features/audit/proof/format";
import { readCheckpoint } from "@/server/features/audit/proof/read-checkpoint";
import { scanStream } from "@/server/features/documents/files/scan/clamd";
import { checkFileType } from "@/server/features/documents/files/types/check-type";
import { fileFinder } from "@/server/features/imports/register/find-file";
import { inRevisionOrder } from "@/server/features/imports/register/revision-order";
import { StoppedReading } from "@/server/features/search/extract/messages";
import { readPlain } from "@/server/features/search/extract/readers/read-plain";
import { termsOfContents } from "@/server/features/search/text/content-terms";
import { termsOfDescription } from "@/server/features/search/text/description";
import { fold } from "@/server/features/search/text/fold";
import { tidy } from "@/server/features/search/text/tidy";
import { openBackup } from "@/server/operations/backup/open-backup";
import { AppError } from "@/server/platform/errors/app-error";
import { OperatorError } from "@/server/platform/errors/operator-error";
import { addressGroup, clientAddress, parseTrustedProxies } from "@/server/platform/http/client-address";
import { acceptedTypes } from "@/server/platform/settings/accepted-types";
import { settingDefinitions } from "@/server/platform/settings/definitions";
import { readEnvFile } from "@/server/platform/settings/env-file";
import { loadSettings } from "@/server/platform/settings/load-settings";
import { plainText } from "@/server/platform/text/plain-text";
import { anyText, runs, spoiledBytes, spoiledText, spoiledValue } from "@/tests/support/faults/malformed";
import { fixture, makePdf } from "@/tests/support/made-pdfs";
import { textOf } from "@/tests/support/read-text";
import { docx } from "@/tests/support/searchable-files";
import { column, HEADER, read, row, workbookParts, zip } from "@/tests/support/tables";
import { unzip } from "@/tests/support/zip";

const folder = mkdtempSync(join(tmpdir(), "bollard-malformed-"));
afterAll(() => rmSync(folder, { recursive: true }));

function saved(name, bytes) {
  writeFileSync(join(folder, name), bytes);
  return join(folder, name);
}

/** For every input, `check` must finish, or else throw the kind of error that has a sentence for the user. */
function holdsFor(inputs, count, check, Refusal) {
  return fc.assert(
    fc.asyncProperty(inputs, async (input) => {
      try {
        await check(input);
      } catch (error) {
        if (!Refusal || !(error instanceof Refusal)) throw error;
      }
    }),
    { ...runs(count), timeout: 20_000 },
  );
}

async function drained(chunks) {
  const all = [];
  for await (const chunk of chunks) all.push(chunk);
  return all;
}

async function expectRowsOrProblems(file) {
  const table = await read(await file);
  if (table.problems.length > 0) return;
  for (const day of column(table, "date").filter(Boolean)) expect(new Date(day).toISOString().slice(0, 10)).toBe(day);
}

test("a spoiled CSV file gives rows or problems, in any encoding", () => {
  const text = 'Doc No,Title,Date\r\n007,"ฐานราก, ""A""",29/02/2567\r\n8,Quay,2024-03-01\r\n';
  const files = [text, `sep=;\n${text.replaceAll(",", ";")}`, Buffer.from(`\ufeff${text}`, "utf16le")];
  return holdsFor(spoiledBytes(...files, fixture("register/register-thai-windows-874.csv")), 100, expectRowsOrProblems);
});

test("a spoiled xls or ods gives rows or problems", async () => {
  await holdsFor(spoiledBytes(fixture("office/register.xls")), 200, expectRowsOrProblems);
  const parts = await unzip(fixture("office/register.ods"));
  const body = String(parts["content.xml"]).replace(/^.*(?=<office:body>)|<\/office:document-content>/gs, "");
  await holdsFor(spoiledText(body), 50, (xml) => expectRowsOrProblems(zip({ mimetype: "", "content.xml": xml })));
});

test("a spoiled date is a real day or a problem", () =>
  holdsFor(
    spoiledText("29/02/2567", "29 ก.พ. 2567", "๒๙/๐๒/๖๗", "Feb 29, 2024", "2024-02-29 10:00", "45351"),
    100,
    (date) => expectRowsOrProblems(`Doc No,Title,Date\n1,Quay,"${date.replaceAll('"', '""')}"`),
  ));

test("a sound archive of spoiled XML gives rows or problems", () => {
  const cells = row(
    '<c r="A2" t="s"><v>0</v></c>',
    '<c r="B2" s="1"><v>1.5</v></c>',
    '<c r="C2" s="2"><v>45351</v></c>',
  );
  const parts = workbookParts(
    { A: { rows: HEADER + cells, after: '<mergeCells><mergeCell ref="A2:A3"/></mergeCells>' } },
    { strings: "<si><t>a_x000D_</t></si>", formats: ["#,##0.00;[Red]0", "[$-107041E]d/m/yyyy"] },
  );
  const spoiled = Object.entries(parts).map(([path, xml]) => spoiledText(xml).map((text) => ({ [path]: text })));
  return holdsFor(fc.oneof(...spoiled), 50, (part) => expectRowsOrProblems(zip({ ...parts, ...part })));
});

test("a spoiled settings file is read or refused", () => {
  const text = "# Note\nexport PORT=8443 # a\nADMIN_PASSWORD='a#b $c'\r\nHOST=\"::\"\n";
  const files = spoiledBytes(text, Buffer.from(`\ufeff${text}`, "utf16le"));
  return holdsFor(files, 200, (bytes) => readEnvFile(saved("env", bytes)), OperatorError);
});

test("a spoiled value of any setting is taken or refused", () => {
  const samples = ["https://a.example:8443", "mysql://a:p%40@localhost/b", "tcp://[::1]:3310", "10.0.0.0/8, ::1", "60"];
  const settings = fc.tuple(fc.constantFrom(...Object.keys(settingDefinitions.shape)), spoiledText(...samples));
  return holdsFor(
    settings.filter(([name]) => name !== "ENV_FILE"),
    200,
    ([name, value]) => loadSettings({ ENV_FILE: join(folder, "none"), [name]: value }),
    OperatorError,
  );
});

test("a spoiled forwarded header gives an address", () => {
  const proxies = parseTrustedProxies("127.0.0.1, 10.0.0.0/8");
  return holdsFor(
    spoiledText("203.0.113.7:51000, 10.0.0.1", "[2001:db8::1%eth0]:443", "::ffff:10.0.0.1"),
    300,
    (header) => {
      const address = clientAddress("127.0.0.1", header, proxies);
      expect([isIP(address), isIP(addressGroup(address).replace("/64", ""))]).not.toContain(0);
    },
  );
});

test("a spoiled landing path stays on the site", () =>
  holdsFor(spoiledText("/documents?a=b", "/.//a.example", "/\\a.example"), 300, (path) =>
    expect(new URL(landingPath(path), "https://site.example").host).toBe("site.example"),
  ));

test("spoiled markup becomes text that a second pass leaves alone", () =>
  holdsFor(spoiledText('a < 2 <b class="x">ฐาน</b><script>x</script><!-- c --> &amp; <Draft>'), 200, (markup) =>
    expect(plainText(plainText(markup))).toBe(plainText(markup)),
  ));

test("the spoiled start of a file gets a type or a refusal", () => {
  const settings = { ACCEPTED_FILE_TYPES: acceptedTypes.parse(undefined) };
  const heads = spoiledBytes(
    ...[
      makePdf([{}]),
      "MZ\0\0PE\0\0",
      "AC1032\0\0",
      "0\r\nSECTION\r\n2\r\nHEADER",
      "ISO-10303-21;",
      "<!doctype html><svg>",
    ],
    ...["preview/corner.png", "preview/corner.jpg", "register/register-mixed-dates.xlsx"].map(fixture),
  );
  const names = fc.constantFrom("a.pdf", "a.dxf", "a.dwg", "a.xlsx", "a.txt", "a.png", "a.eml", "a.constructor");
  return holdsFor(
    fc.tuple(names, heads),
    300,
    async ([name, head]) => expect(await checkFileType(settings, name, head)).toMatch(/^\w+\/[\w.+-]+$/),
    AppError,
  );
});

test("a spoiled file gives text or a reason, and any text gives terms", async () => {
  const files = spoiledBytes(
    await docx(["ฐาน", "ราก"], ["Quay"]),
    await zip({ "a.txt": "Quay" }),
    ...["letter.doc", "letter.odt", "letter.rtf", "register.xls"].map((name) => fixture(`office/${name}`)),
    "MIME-Version: 1.0\r\nSubject: =?tis-620?Q?=B0=D2=B9?=\r\nContent-Type: text/html\r\n\r\n<p>Quay",
    "0\nSECTION\n2\nENTITIES\n0\nMTEXT\n1\n{\\fA;\\U+0E01}\n0\nEOF",
    "ISO-10303-21;/* a */#1=IFCWALL('\\X2\\0E01\\X0\\''s');",
  );
  await holdsFor(files, 200, async (bytes) => expect((await textOf("file", bytes)).text.length).toBeLessThan(100_000));
  const plain = spoiledBytes("ระบายน้ำ RFA-0001", Buffer.from("\ufeffระบายน้ำ", "utf16le"));
  await holdsFor(plain, 100, (bytes) => drained(readPlain(bytes)), StoppedReading);
  await holdsFor(fc.oneof(anyText, spoiledText("ก\uf70aอสร\uf70bาง น\u0e4d้า RFA-0001")), 200, (text) =>
    expect([...termsOfContents(tidy(text)), ...termsOfDescription(fold(text))]).not.toContain(""),
  );
});

test("a register's spoiled path finds nothing outside the folder, and spoiled labels have an order", async () => {
  const paths = ["a/แบบ.pdf", "b/plan.pdf"];
  const find = fileFinder(paths);
  await holdsFor(
    spoiledText("C:\\Scans\\a\\แบบ.pdf", "file:///b/plan%20.pdf", "./b/../plan.pdf"),
    200,
    (written) => expect([undefined, ...paths]).toContain(find(written)?.path),
    AppError,
  );
  const label = spoiledText("A", "P01", "1.10", "ก");
  await holdsFor(fc.array(fc.record({ revision: label }), { maxLength: 3 }), 100, (revisions) =>
    expect(new Set(inRevisionOrder(revisions).ordered)).toEqual(new Set(revisions)),
  );
});

test("no spoiled reply of the scanner passes a file", async () => {
  let reply;
  const scanner = createServer((socket) => socket.on("error", () => {}).once("data", () => socket.end(reply)));
  const path = join(folder, "clamd.sock");
  await once(scanner.listen(path), "listening");
  const replies = spoiledBytes("stream: OK\0", "stream: Test.Marker FOUND\0", "INSTREAM size limit exceeded. ERROR\0");
  await holdsFor(
    replies.filter((bytes) => !String(bytes).startsWith("stream: OK\0")),
    100,
    async (bytes) => {
      reply = bytes;
      const { state } = await scanStream({ path }, [Buffer.from("plan")], AbortSignal.timeout(10_000));
      expect(["held", "infected"]).toContain(state);
    },
  ).finally(() => scanner.close());
});

test("a spoiled checkpoint is read or refused", async () => {
  const seal = { sequence: 1, records: 2, time: "2030-01-01T00:00:00.000Z", hash: "a", signature: "b" };
  const checkpoint = checkpointOf(seal, "A".repeat(43));
  expect(await readCheckpoint(saved("checkpoint", JSON.stringify(checkpoint)))).toEqual(checkpoint);
  const files = fc.oneof(
    spoiledBytes(JSON.stringify(checkpoint)),
    spoiledValue(checkpoint).map((value) => JSON.stringify(value) ?? ""),
  );
  await holdsFor(files, 100, (bytes) => readCheckpoint(saved("checkpoint", bytes)), OperatorError);
});

test("a spoiled backup or identity is refused, or else read as it was written", async () => {
  const snapshot = "snapshots/20261221T163047416Z.age";
  const sound = { data: fixture(`backups/0.1.0/${snapshot}`), identity: fixture("backups/identity.txt") };
  mkdirSync(join(folder, "snapshots"));
  async function linesOf({ data, identity }) {
    saved(snapshot, data);
    return drained((await openBackup({ dir: folder, identity: saved("identity", identity) })).lines);
  }
  const written = await linesOf(sound);
  const spoiled = Object.entries(sound).map(([part, bytes]) => spoiledBytes(bytes).map((each) => ({ [part]: each })));
  await holdsFor(
    fc.oneof(...spoiled),
    20,
    async (part) => expect(await linesOf({ ...sound, ...part })).toEqual(written),
    OperatorError,
  );
});
