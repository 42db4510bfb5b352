import { randomBytes } from "node:crypto";
import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { sql } from "drizzle-orm";
import iconv from "iconv-lite";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { termHasher } from "@/server/features/search/index/term-hash";
import { indexWaitingFiles } from "@/server/features/search/index-files";
import { claimFile } from "@/server/features/search/queue";
import { timedReader } from "@/server/features/search/timed-reader";
import { systemContext } from "@/server/guard/context";
import { refusal } from "@/tests/support/client";
import { addDocument, contentsUnder, eventually, filesOf, MIB, storedPathOf } from "@/tests/support/files";
import { addKeptFiles } from "@/tests/support/kept-files";
import { addPerson, atContract, atProject, sessionOf } from "@/tests/support/people";
import { layOutProject } from "@/tests/support/scratch";
import { docx, lockedPdf, officeFile, pdf, swellingPage } from "@/tests/support/searchable-files";
import { startSite } from "@/tests/support/site";
import { zip } from "@/tests/support/tables";

let site;
let admin;
let settings;
beforeAll(async () => {
  site = await startSite({ MAX_EXTRACT_MEMORY_BYTES: String(300 * MIB), MAX_EXTRACT_BYTES: String(8 * MIB) });
  settings = { ...site.runtime.settings };
  admin = await sessionOf(site);
  await layOutProject(admin);
});
afterEach(() => Object.assign(site.runtime.settings, settings));
afterAll(() => site.stop());

const sample = (name) => readFileSync(join(process.cwd(), "tests/fixtures/register/files", name));
const found = async (query, client = admin, more = {}) =>
  (await client.all("documents.list", { query, ...more })).map(({ id }) => id);
const stateOf = async (id) => (await filesOf(admin, id)).at(-1).textState;
const count = async (rows, values) => (await site.sql(`select count(*) as n from ${rows}`, values))[0].n;

async function settled(id) {
  await site.doChores();
  await eventually(() => count("documents where search_slot is null")).toBe(0);
  if (id) await eventually(() => stateOf(id)).not.toBe("waiting");
  return id;
}

async function filed(name, bytes, more) {
  const id = await addDocument(admin, more);
  await admin.upload(id, await bytes, { name });
  return settled(id);
}

/** A waiting file that the indexer leaves alone until `release`. */
async function heldBack(text) {
  const id = await filed("held.txt", text);
  const [file] = await filesOf(admin, id);
  await site.arrange("update files set text_state = 'waiting', scan_state = 'held' where id = ?", [file.id]);
  const release = () => site.arrange("update files set scan_state = 'clean' where id = ?", [file.id]);
  return { id, fileId: file.id, release };
}

/** The extractors that this process has started. Chores and tests share its main thread. */
const extractors = () =>
  readFileSync(`/proc/self/task/${process.pid}/children`, "utf8")
    .split(" ")
    .filter((pid) => {
      try {
        return pid && readFileSync(`/proc/${pid}/cmdline`, "utf8").includes("extractor.worker");
      } catch {
        return false;
      }
    });

describe("numbers, titles and tags", () => {
  test("any part is found, at once and after indexing", async () => {
    const id = await addDocument(admin, {
      number: "PORT3-C2-RFA-STR-0001",
      title: "แบบก่อสร้างฐานรากอาคาร ข่าว Façade 5%_",
      tags: ["Marine works"],
    });
    for (const _ of ["new", "indexed"]) {
      for (const query of ["RFA-STR-0001", "0001", "rfa-str-00", "ฐานราก", "FACADE", "arine", "%", "ข่าว 0001 works"])
        expect(await found(query), query).toContain(id);
      for (const query of ["ข้าว", "RFA-STR-0002", "0001 absent", "f_cade", "'; --", "\\", "?"])
        expect(await found(query), query).toEqual([]);
      await settled();
    }
  });

  test("an edit is searched as it now stands", async () => {
    const id = await addDocument(admin, { title: "Culvert", tags: ["draft"] });
    await settled();
    await admin.mutate("documents.update", { id, version: 1, title: "Manhole", tags: ["issued"] });
    expect([await found("manhole issued"), await found("culvert"), await found("draft")]).toEqual([[id], [], []]);
  });
});

describe("contents", () => {
  test("Thai is found in the forms that a PDF returns", async () => {
    const id = await filed("letter.pdf", sample("letter-0001.pdf"));
    expect(await stateOf(id)).toBe("indexed");
    for (const query of ["ก่อสร้าง", "ระบายน้ำ", "ทำงาน", "เพื่อพิจารณา", "BORED piles", "quay เสาเข็ม"])
      expect(await found(query), query).toContain(id);
    for (const query of ["ก้อสร้าง", "ระบายน้ำ fender"]) expect(await found(query), query).not.toContain(id);
  });

  const sheet = `<worksheet><c t="s"><v>77123</v></c><c><v>4512.2999999999997</v></c><c t="inlineStr"><is><t>gabion</t></is></c></worksheet>`;
  const xlsx = () =>
    officeFile({
      "xl/sharedStrings.xml": ["spreadsheetml.sharedStrings", "<sst><si><t>ทรายถม</t></si></sst>"],
      "xl/worksheets/sheet1.xml": ["spreadsheetml.worksheet", sheet],
    });

  test.each([
    ["minutes.docx", () => sample("minutes-007.docx"), "ขุดลอกร่องน้ำ dredging"],
    ["runs.docx", () => docx(["geo", "textile"], ["lining"]), "geotextile lining"],
    ["quantities.xlsx", xlsx, "ทรายถม gabion 4512.3"],
    ["register.xlsx", () => sample("../register-mixed-dates.xlsx"), "rfa-0001-B.pdf"],
    ["bundle.zip", () => zip({ "a.txt": "quoin" }), "quoin"],
    ["utf-16.txt", () => iconv.encode("ปั้นจั่น gantry", "utf-16le", { addBOM: true }), "ปั้นจั่น gantry"],
    ["thai.csv", () => iconv.encode("หม้อแปลง,1", "windows-874"), "หม้อแปลง"],
    ["western.txt", () => iconv.encode("béton armé", "windows-1252"), "beton arme"],
    ["long.txt", () => `${"a ".repeat(32_766)}straddling`, "straddling"],
    ["mailed.pdf", () => Buffer.concat([Buffer.from("\r\n"), pdf(["one", "revetment"])]), "revetment"],
  ])("%s is read", async (name, bytes, query) => {
    const id = await filed(name, bytes());
    expect([await stateOf(id), await found(query)]).toEqual(["indexed", [id]]);
  });

  const compound = Buffer.concat([Buffer.from("d0cf11e0a1b11ae1", "hex"), Buffer.alloc(512)]);
  test.each([
    ["scan.pdf", () => pdf([""]), "no-text"],
    ["locked.pdf", lockedPdf, "password"],
    ["locked.xlsx", () => Buffer.concat([compound, Buffer.from("EncryptedPackage", "utf16le")]), "password"],
    ["broken.pdf", () => "%PDF-1.7\nand no more", "unreadable"],
    ["cut.docx", () => sample("minutes-007.docx").subarray(0, 20_000), "unreadable"],
    ["old.doc", () => compound, "unreadable"],
    ["plan.dwg", () => "AC1032\0\0\0\0\0", "unsupported"],
    ["huge.txt", () => "a ".repeat(5 * MIB), "too-large"],
    ["swelling.docx", () => docx(["a".repeat(9 * MIB)]), "too-large"],
    ["swelling.pdf", () => pdf([swellingPage(64)]), "too-large"],
  ])("%s is kept, and says why it is not searched", async (name, make, state) => {
    const bytes = Buffer.from(await make());
    const [file] = await filesOf(admin, await filed(name, bytes));
    expect(file.textState).toBe(state);
    expect((await admin.download(file.id)).equals(bytes)).toBe(true);
  });

  test("a PDF that unpacks past the limit keeps its earlier pages, and the next file is read", async () => {
    const id = await addDocument(admin);
    await admin.upload(id, pdf(["caisson", swellingPage(64), "unreached"]), { name: "swelling.pdf" });
    const next = await filed("next.txt", "dolphin");
    expect([await stateOf(await settled(id)), await found("caisson"), await found("unreached")]).toEqual([
      "partly-indexed",
      [id],
      [],
    ]);
    expect(await found("dolphin")).toEqual([next]);
    await eventually(extractors).toEqual([]);
  });

  test("the limits on time and on terms stop a file", async () => {
    site.runtime.settings.MAX_EXTRACT_TERMS = 100;
    const id = await filed("many.txt", [...Array(100).keys(), "zz"].join(" "));
    expect([await stateOf(id), await found("98 99"), await found("zz")]).toEqual(["partly-indexed", [id], []]);
    site.runtime.settings.MAX_EXTRACT_SECONDS = 0.001;
    expect(await stateOf(await filed("slow.pdf", pdf(["slow"])))).toBe("too-large");
  });

  test("no word of a file is in the data directory or the log", async () => {
    const words = ["xylophonist", "ฮิปโปโปเตมัส", "quizzically", "wheelwright"];
    const title = `title${randomBytes(8).toString("hex")}`;
    const ids = [
      await filed("a.txt", `${words[0]} ${words[1]}`, { title }),
      await filed("b.pdf", pdf([words[2]])),
      await filed("c.docx", docx([words[3]])),
    ];
    expect((await Promise.all(words.map((word) => found(word)))).flat()).toEqual([ids[0], ...ids]);
    await site.sql("flush tables documents, files, file_texts, search_postings for export");
    const everything = [...contentsUnder(site.dataDir), Buffer.from(site.logLines.join())];
    const isThere = (text) => everything.some((bytes) => bytes.includes(text));
    expect(isThere(title)).toBe(true);
    expect([...words, "ฮิปโป"].filter(isThere)).toEqual([]);
  });

  test("a trashed document is found only in the trash, and a purge leaves no term of it", async () => {
    const other = await filed("a.txt", "shared");
    const id = await filed("a.txt", "shared doomed");
    const term = (await termHasher(site.runtime))("contents", "doomed");
    await admin.mutate("documents.trash", { id });
    expect([await found("doomed"), await found("doomed", admin, { trashed: true })]).toEqual([[], [id]]);
    expect(await count("search_postings where term = ?", [term])).toBe(1);
    await admin.mutate("documents.purge", { id });
    expect(await count("search_postings where term = ?", [term])).toBe(0);
    expect(await found("shared")).toEqual([other]);
  });
});

describe("reach", () => {
  test("only documents in reach are found, and by their contents only where they may be opened", async () => {
    const own = await filed("a.txt", "tender", { contract: "C1", originator: "CON1", title: "Pricing" });
    await filed("a.txt", "tender rival", { contract: "C2", originator: "CON2" });
    await filed("a.txt", "tender private", { contract: "C1", originator: "CONS", internal: true });
    const viewer = await addPerson(site, "CON1", [["Viewer", atContract("C1")]]);
    expect(await found("tender")).toHaveLength(3);
    expect([await found("tender", viewer), await found("rival", viewer)]).toEqual([[own], []]);
    expect(await found("tender", await addPerson(site, "CON1"))).toEqual([]);

    await admin.mutate("roles.create", { name: "Lister", permissions: ["document.read"] });
    const lister = await addPerson(site, "CON1", [["Lister", atProject()]]);
    expect([await found("pricing", lister), await found("tender", lister)]).toEqual([[own], []]);
  });
});

describe("the queue", () => {
  const lapse = (fileId) => site.sql("update text_attempts set retry_at = '2000-01-01' where file_id = ?", [fileId]);

  test("a file is not opened while it is held or infected", async () => {
    const { id, fileId, release } = await heldBack("held");
    for (const state of ["held", "infected"]) {
      await site.arrange("update files set scan_state = ? where id = ?", [state, fileId]);
      await site.doChores();
      expect(await stateOf(id)).toBe("waiting");
    }
    await release();
    expect(await stateOf(await settled(id))).toBe("indexed");
  });

  test("a file that a crashed server had taken is read when its lease ends, but not for ever", async () => {
    for (const [attempts, state] of [
      [2, "indexed"],
      [3, "unreadable"],
    ]) {
      const { id, fileId, release } = await heldBack("crash");
      await site.sql("insert into text_attempts values (?, ?, '2999-01-01')", [fileId, attempts]);
      await release();
      await site.doChores();
      expect(await stateOf(id)).toBe("waiting");
      await lapse(fileId);
      expect(await stateOf(await settled(id))).toBe(state);
    }
  });

  test("a file whose extractor is killed is tried again", async () => {
    await eventually(extractors).toEqual([]);
    const id = await addDocument(admin);
    const file = await admin.upload(id, pdf([...Array(300).fill("page"), "survivor"]), { name: "a.pdf" });
    await eventually(extractors).toHaveLength(1);
    process.kill(Number(extractors()[0]), "SIGKILL");
    await eventually(() => site.logLines.some((line) => line.includes(file.id) && line.includes("not indexed"))).toBe(
      true,
    );
    await lapse(file.id);
    await settled(id);
    expect(await found("survivor")).toEqual([id]);
  });

  test("of several workers, one gets a file", async () => {
    const { id, fileId, release } = await heldBack("contested");
    await release();
    const claims = await Promise.all([1, 2, 3, 4].map(() => claimFile(systemContext(site.runtime))));
    expect(claims.filter(Boolean).length).toBeLessThanOrEqual(1);
    await lapse(fileId);
    await Promise.all([1, 2].map(() => indexWaitingFiles(systemContext(site.runtime))));
    expect(await stateOf(await settled(id))).toBe("indexed");
  });

  test("a damaged file is given up", async () => {
    const { id, fileId, release } = await heldBack("damaged");
    const path = await storedPathOf(site, fileId);
    writeFileSync(`${path}.new`, randomBytes(readFileSync(path).length));
    renameSync(`${path}.new`, path);
    await release();
    expect(await stateOf(await settled(id))).toBe("unreadable");
  });

  test("an index of another format is built again", async () => {
    const id = await filed("a.txt", "rebuilt", { title: "Lighthouse" });
    await site.arrange("update files set scan_state = 'held' where id <> ?", [(await filesOf(admin, id))[0].id]);
    await site.sql("insert into search_postings values (0, 1, x'8000')");
    await site.sql("update search_index set format = 0");
    await settled(id);
    expect([await found("rebuilt lighthouse"), await count("search_postings where term = 1")]).toEqual([[id], 0]);
  });
});

describe("many documents", () => {
  test("thousands of matches page in every order, each once", async () => {
    // So that they lie in two blocks.
    await site.sql("update search_index set next_slot = 7000");
    await site.sql(`insert into documents (id, project_id, number, title, date, originator_id, created_at)
      select concat('00000000-0000-7000-8000-', lpad(seq, 12, '0')), p.id, concat('BULK-', lpad(seq, 4, '0')),
        concat(if(seq % 3, 'Apron ', 'Jetty '), seq % 7), if(seq % 5, '2024-01-01' + interval seq % 9 day, null), p.owner_id, now()
      from seq_1_to_4200 join projects p where p.code = 'PORT3'`);
    await site.arrange(
      "update documents set number_key = natural_sort_key(number), title_key = natural_sort_key(title)",
    );
    expect(await found("BULK-4200")).toHaveLength(1);
    await settled();
    // As if their files said so: a word of contents that too many hold to be listed in the statement.
    await site.arrange(`insert into revisions (id, document_id, label, created_at) select 100000 + search_slot, id, 'A', now()
      from documents where title like 'Jetty %' and number < 'BULK-2101'`);
    await addKeptFiles(site, await site.sql("select id from revisions where id >= 100000"), () => "An apron");
    await site.sql(
      `insert into search_postings select search_slot div 8192, ?,
        unhex(group_concat(hex(0x8000 + ((search_slot % 8192) >> 7 << 8) + search_slot % 128) separator ''))
        from documents where title like 'Jetty %' and number < 'BULK-2401' group by 1`,
      [(await termHasher(site.runtime))("contents", "apron")],
    );
    const viewer = await addPerson(site, "OWNER", [["Viewer", atProject()]]);
    for (const [sort, client] of [
      ["created", admin],
      ["number", viewer],
      ["title", admin],
      ["date", viewer],
    ]) {
      const expected = await site.sql(
        `select id from documents where title like 'Jetty %' order by ${sort === "created" ? "id" : sort} desc, id desc`,
      );
      expect(await found("jetty bulk", client, { sort, order: "desc" })).toEqual(expected.map(({ id }) => id));
    }
    expect(await found("apron")).toHaveLength(2800 + 700);
    const ranked = await found("apron", viewer, { sort: "relevance" });
    expect([ranked.length, new Set(ranked).size]).toEqual([3500, 3500]);
    expect(await viewer.query("documents.count", { query: "apron" })).toEqual({ count: 2800 + 500, atLeast: true });
    expect(await viewer.query("documents.count", { query: "apron bulk-00" })).toEqual({ count: 99 });
    expect(await found("apron jetty")).toHaveLength(700);
    expect(await found("bulk-41")).toHaveLength(100);
  });

  test("a search past its time is stopped, and names the setting", async () => {
    site.runtime.settings.MAX_SEARCH_MS = 50;
    const slow = timedReader(systemContext(site.runtime))(
      sql`select count(*) from documents a, documents b where instr(a.title, b.number)`,
    );
    await expect(slow).rejects.toMatchObject({ reason: "SEARCH_TOO_BROAD" });
    site.runtime.settings.MAX_SEARCH_MS = 1;
    expect(await refusal(found("jetty"))).toMatchObject({
      status: 422,
      text: expect.stringContaining("MAX_SEARCH_MS"),
    });
  });
});
