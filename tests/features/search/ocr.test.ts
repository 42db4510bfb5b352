import { mkdirSync, readFileSync, readlinkSync, rmSync, writeFileSync } from "node:fs";
import { getPriority } from "node:os";
import { delimiter, join } from "node:path";
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, test, vi } from "vitest";
import { indexNewDocuments } from "@/server/features/search/index/descriptions";
import { loadText } from "@/server/features/search/index/kept-text";
import { indexWaitingFiles } from "@/server/features/search/index-files";
import { keepPage } from "@/server/features/search/ocr/keep-page";
import { claimPage } from "@/server/features/search/ocr/page-queue";
import { readScans } from "@/server/features/search/ocr/read-scans";
import { systemContext } from "@/server/guard/context";
import { refusal } from "@/tests/support/client";
import { addDocument, contentsUnder, eventually } from "@/tests/support/files";
import { makePdf } from "@/tests/support/made-pdfs";
import { asPdf, asPng, asTiff, slipSaying, thaiLetter } from "@/tests/support/made-scans";
import { addPerson, atContract, atOrganization, GLOBAL, sessionOf } from "@/tests/support/people";
import { layOutProject } from "@/tests/support/scratch";
import { lockedPdf } from "@/tests/support/searchable-files";
import { startSite } from "@/tests/support/site";
import { zip } from "@/tests/support/zip";

let site, admin, settings, ctx;
beforeAll(async () => {
  // At the default, OCR would wait for the other tests to end.
  site = await startSite({ OCR: "true", OCR_NICENESS: "1" });
  ctx = systemContext(site.runtime);
  settings = { ...ctx.settings };
  admin = await sessionOf(site);
  await layOutProject(admin);
});
afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
  Object.assign(ctx.settings, settings);
});
afterAll(() => site.stop());

const found = async (query) => (await admin.all("documents.list", { query })).map(({ id }) => id);
const stateOf = async ({ id }) => (await admin.query("documents.fileStates", { id }))[0];
const finished = (file) => expect.poll(async () => (await stateOf(file)).ocr?.state, { timeout: 100_000 }).toBe("done");
const doctor = async () => (await admin.query("doctor.examine")).findings.find(({ check }) => check === "ocr");

async function filed(name, bytes, more) {
  const id = await addDocument(admin, more);
  const file = await admin.upload(id, bytes, { name });
  // Sooner than the chores would.
  await indexNewDocuments(ctx);
  await indexWaitingFiles(ctx);
  return { id, fileId: file.id };
}

async function textOf({ fileId }) {
  const [{ wrapped_key: wrappedKey }] = await site.sql("select wrapped_key from files where id = ?", [fileId]);
  return loadText(ctx, { id: fileId, wrappedKey });
}

test("Thai and English scans are found by their words and pages, and none of them reaches a disk", async () => {
  const [letter, bollard, fender, caisson] = [
    await thaiLetter(),
    await slipSaying("Bollard schedule"),
    await slipSaying("Fender layout"),
    await slipSaying("Caisson survey"),
  ];
  const files = [
    await filed("letter.pdf", asPdf(letter)),
    await filed("fax.tif", asTiff(bollard, fender)),
    await filed("photo.png", asPng(caisson)),
  ];
  for (const file of files) await finished(file);
  for (const word of ["ก่อสร้าง", "ฐานราก"]) expect(await found(word)).toEqual([files[0].id]);
  expect(await textOf(files[1])).toEqual([
    { page: 1, text: "Bollard schedule" },
    { page: 2, text: "Fender layout" },
  ]);
  expect(await found('"caisson survey"')).toEqual([files[2].id]);
  expect(await stateOf(files[1])).toMatchObject({ textState: "indexed", ocr: { pages: 2, done: 2, failed: 0 } });
  expect(await doctor()).toMatchObject({ level: "ok" });

  const secrets = ["Caisson", "ฐานราก"].flatMap((word) => [Buffer.from(word), Buffer.from(word, "utf16le")]);
  for (const bytes of [...contentsUnder(site.folder), Buffer.from(site.logLines.join())])
    expect(secrets.filter((secret) => bytes.includes(secret))).toEqual([]);
});

describe("the queue", () => {
  let folder;
  const pagesOf = (count) => makePdf(Array(count).fill({ draw: "9 9 20 20 re f" }), "40 40");
  const hold = () => writeFileSync(join(folder, "hold"), "");
  const letGo = () => rmSync(join(folder, "hold"), { force: true });
  const pageNumbers = async (file) => (await textOf(file)).map(({ page }) => page);
  const upTo = (count) => Array.from({ length: count }, (_, index) => index + 1);

  /** In tesseract's place, a script that can be made to wait. */
  function standIn(ending = "echo gantry") {
    const script = `#!/bin/sh
      [ "$1" = --list-langs ] && printf 'eng\\ntha\\n' && exit
      cat > /dev/null
      while [ -e '${folder}/hold' ]; do sleep 0.02; done
      ${ending}`;
    writeFileSync(join(folder, "tesseract"), script, { mode: 0o755 });
  }

  function children(pattern) {
    const pids = readFileSync(`/proc/${process.pid}/task/${process.pid}/children`, "utf8").split(" ").filter(Boolean);
    return pids.filter((pid) => pattern.test(readFileSync(`/proc/${pid}/cmdline`, "utf8")));
  }
  const pageIsUnderWay = () => eventually(() => children(/^\/bin\/sh\0.*tesseract\0stdin/)).toHaveLength(1);

  /** A file whose pages wait while OCR is off. */
  async function waiting(bytes) {
    ctx.settings.OCR = false;
    const file = await filed("scan.pdf", bytes);
    await eventually(async () => (await stateOf(file)).ocr?.state).toBe("off");
    return file;
  }

  beforeEach(() => {
    folder = join(site.folder, "bin");
    mkdirSync(folder, { recursive: true });
    vi.stubEnv("PATH", folder + delimiter + process.env.PATH);
    standIn();
  });
  afterEach(letGo);

  test("a letter and an ordinary file pass a long scan, which is not opened again for each page", async () => {
    hold();
    const long = await filed("long.pdf", pagesOf(20));
    await pageIsUnderWay();
    const opened = vi.spyOn(ctx.storage, "read");
    const note = await filed("note.txt", "dolphin");
    await eventually(() => found("dolphin")).toEqual([note.id]);
    const letter = await filed("letter.pdf", pagesOf(1));
    await eventually(async () => (await stateOf(letter)).ocr?.state).toBe("working");
    expect(await stateOf(long)).toMatchObject({ textState: "waiting", ocr: { pages: 20, done: 0 } });

    // A second page of the long scan before the letter would fail, and be logged.
    await site.sql(`create trigger letter_first before update on ocr_jobs for each row
      if new.done > 1 and (select done from ocr_jobs where file_id = '${letter.fileId}') = 0 then signal sqlstate '45000'; end if`);
    opened.mockClear();
    letGo();
    await finished(long).finally(() => site.sql("drop trigger letter_first"));
    expect(site.logLines.filter((line) => line.includes("a page was not read"))).toEqual([]);
    expect(await pageNumbers(long)).toEqual(upTo(20));
    expect(new Set(opened.mock.calls.map(([name]) => name)).size).toBe(2);
    expect(opened.mock.calls.length).toBeLessThanOrEqual(4);
  });

  test("scans inside other files are read under their own names", async () => {
    const scan = pagesOf(2);
    const carrier = pagesOf(1)
      .toString("latin1")
      .replace(
        "/Type /Catalog",
        "$& /Names << /EmbeddedFiles << /Names [(a) << /F (annex.pdf) /EF << /F 99 0 R >> >>] >> >>",
      )
      .replace(/xref\n.*(trailer.*)startxref.*/s, (_, trailer) => {
        const annex = `<< /Filter /ASCIIHexDecode /Length ${2 * scan.length} >>\nstream\n${scan.toString("hex")}\nendstream`;
        return `99 0 obj\n${annex}\nendobj\n${trailer}`;
      });
    const mail = `MIME-Version: 1.0\r\nContent-Type: application/pdf; name="signed.pdf"\r\nContent-Transfer-Encoding: base64\r\n\r\n${scan.toString("base64")}`;
    const file = await filed("all.zip", await zip({ "a.eml": mail, "b.pdf": Buffer.from(carrier, "latin1") }));
    await finished(file);
    const read = (await textOf(file)).filter(({ text }) => text === "gantry");
    expect(read.map(({ within, page }) => `${within} ${page}`).join()).toBe(
      "signed.pdf 1,signed.pdf 2,b.pdf 1,annex.pdf 1,annex.pdf 2",
    );
  });

  test("the kernel lets neither process that sees pixels write to a file, and both give way", async () => {
    hold();
    const file = await filed("scan.pdf", pagesOf(1));
    await pageIsUnderWay();
    const pids = children(/tesseract\0stdin|draw-page/);
    expect(pids).toHaveLength(2);
    for (const pid of pids) {
      const limits = readFileSync(`/proc/${pid}/limits`, "utf8");
      expect(limits).toMatch(/Max file size +0 +0 /);
      expect(limits).toMatch(/Max core file size +0 +0 /);
      expect(getPriority(Number(pid))).toBeGreaterThanOrEqual(1);
      expect(readFileSync(`/proc/${pid}/environ`, "utf8")).not.toMatch(/HOME|KEY|SECRET/);
      for (const fd of [0, 1, 2]) expect(readlinkSync(`/proc/${pid}/fd/${fd}`)).toMatch(/^(socket:|pipe:|\/dev\/null)/);
    }
    letGo();
    await finished(file);
  });

  test("after a crash the page is read once, and the pages before it are searchable meanwhile", async () => {
    const file = await waiting(pagesOf(3));
    await keepPage(ctx, await claimPage(ctx), [{ page: 1, text: "winch" }]);
    const crashed = await claimPage(ctx);
    ctx.settings.OCR = true;
    expect(await claimPage(ctx)).toBeUndefined();
    expect(await stateOf(file)).toMatchObject({ textState: "waiting", ocr: { state: "working", done: 1 } });
    expect(await found("winch")).toEqual([file.id]);
    site.advance(31);
    await Promise.all([readScans(ctx), readScans(ctx)]);
    await finished(file);
    await keepPage(ctx, crashed, [{ page: 2, text: "late" }]);
    expect(await pageNumbers(file)).toEqual([1, 2, 3]);
  });

  test("a server that stops hands its page back at once", async () => {
    const file = await waiting(pagesOf(1));
    hold();
    const stopping = new AbortController();
    const reading = readScans({ ...ctx, settings: { ...ctx.settings, OCR: true } }, stopping.signal);
    await pageIsUnderWay();
    stopping.abort();
    await reading;
    const claim = await claimPage(ctx);
    expect(claim.job).toMatchObject({ fileId: file.fileId, done: 0, attempts: 1 });
    await keepPage(ctx, claim, []);
    expect(await stateOf(file)).toMatchObject({ textState: "no-text", ocr: { state: "done" } });
  });

  test("a page that was under way is dropped when its file is read again or purged", async () => {
    const file = await waiting(pagesOf(2));
    await keepPage(ctx, await claimPage(ctx), [{ page: 1, text: "capstan" }]);
    const overtaken = await claimPage(ctx);
    await admin.mutate("searchIndex.readAgain", { id: file.fileId });
    await eventually(async () => (await stateOf(file)).ocr?.done).toBe(0);
    await keepPage(ctx, overtaken, [{ page: 2, text: "capstan" }]);
    expect(await textOf(file)).toEqual([]);

    const orphaned = await claimPage(ctx);
    await admin.mutate("documents.trash", { id: file.id });
    await admin.mutate("documents.purge", { id: file.id });
    await keepPage(ctx, orphaned, [{ page: 1, text: "capstan" }]);
    for (const table of ["ocr_jobs", "file_texts"])
      expect(await site.sql(`select 1 from ${table} where file_id = ?`, [file.fileId])).toEqual([]);
  });

  test("a page that passes its time fails alone, and pages beyond the limit are left", async () => {
    standIn('[ "$(ulimit -t)" = 1 ] && while :; do :; done; echo gantry');
    const endless = await waiting(pagesOf(1));
    // Drawing has the same limit, by the clock, which a busy machine would pass.
    const limits = [60, 1];
    const own = { ...ctx.settings, OCR: true };
    Object.defineProperty(own, "MAX_OCR_SECONDS", { get: () => limits.shift() });
    await readScans({ ...ctx, settings: own });
    expect(await stateOf(endless)).toMatchObject({ textState: "unreadable", ocr: { state: "done", failed: 1 } });

    Object.assign(ctx.settings, { OCR: true, MAX_OCR_PAGES: 2 });
    const long = await filed("long.pdf", pagesOf(3));
    await finished(long);
    expect(await stateOf(long)).toMatchObject({ textState: "partly-indexed", ocr: { pages: 2, failed: 0 } });
  });

  test("without tesseract the file and the doctor say so, and the pages are read once it is installed", async () => {
    vi.stubEnv("PATH", join(folder, "empty"));
    const file = await filed("scan.pdf", pagesOf(1));
    await eventually(() => stateOf(file)).toMatchObject({ textState: "no-text", ocr: { state: "missing" } });
    expect(await doctor()).toMatchObject({ level: "warning", todo: expect.stringContaining("tesseract-ocr-tha") });
    vi.stubEnv("PATH", folder);
    site.advance(61);
    await finished(file);
    expect(await found("gantry")).toContain(file.id);
  });

  test("the index is rebuilt from the kept text, without a file being opened", async () => {
    const before = await found("gantry");
    const opened = vi.spyOn(ctx.storage, "read");
    await site.sql("delete from search_postings");
    expect(await found("gantry")).toEqual([]);
    await admin.mutate("searchIndex.rebuild");
    await eventually(() => found("gantry")).toEqual(before);
    await eventually(() => site.sql("select 1 from files where text_state = 'waiting'")).toEqual([]);
    expect(opened).not.toHaveBeenCalled();
    expect(before.length).toBeGreaterThan(2);
  });
});

test("an administrator sees and rereads the files in their reach, and nobody else any", async () => {
  const file = await filed("locked.pdf", lockedPdf(), { contract: "C1", number: "LOCKED-1" });
  const listed = (client) => client.all("searchIndex.files", { stage: "password" });
  await eventually(() => listed(admin)).toEqual([
    { id: file.fileId, name: "locked.pdf", documentId: file.id, number: "LOCKED-1", revision: "0" },
  ]);
  const progress = await admin.query("searchIndex.progress");
  expect(progress.files).toContainEqual({ stage: "password", count: 1 });
  expect(progress.ocr.done).toBe(progress.ocr.pages);

  await admin.mutate("roles.create", { name: "Operator", permissions: ["organization.manage"] });
  const operating = (contract) => [
    ["Operator", GLOBAL],
    ["Viewer", atContract(contract)],
  ];
  const [party, rival] = [
    await addPerson(site, "CON1", operating("C1")),
    await addPerson(site, "CON2", operating("C2")),
  ];
  expect(await listed(party)).toHaveLength(1);
  expect(await listed(rival)).toEqual([]);
  expect(await rival.query("searchIndex.progress")).toMatchObject({
    files: progress.files.map(({ stage }) => ({ stage, count: 0 })),
    ocr: { pages: 0 },
  });
  expect(await refusal(rival.mutate("searchIndex.readAgain", { id: file.fileId }))).toMatchObject({ status: 404 });
  expect(await rival.mutate("searchIndex.readAllAgain", { stage: "password" })).toEqual({ files: 0 });

  const manager = await addPerson(site, "CON1", [["Org Admin", atOrganization("CON1")]]);
  for (const call of [manager.query("searchIndex.progress"), manager.mutate("searchIndex.rebuild")].map(refusal))
    expect(await call).toMatchObject({ status: 403 });

  const opened = vi.spyOn(ctx.storage, "read");
  expect(await party.mutate("searchIndex.readAllAgain", { stage: "password" })).toEqual({ files: 1 });
  await eventually(() => listed(admin)).toHaveLength(1);
  expect(opened).toHaveBeenCalled();
  const [record] = await admin.all("audit.list", { action: "FILES_REREAD_ASKED" });
  expect(record.details).toEqual({ stage: "password", files: 1 });
});
