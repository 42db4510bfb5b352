import { truncateSync } from "node:fs";
import { buffer } from "node:stream/consumers";
import { afterAll, beforeAll, beforeEach, describe, expect, test } from "vitest";
import { ZipFile } from "yazl";
import { scanStream } from "@/server/features/documents/files/scan/clamd";
import { rescanHeldFiles } from "@/server/features/documents/files/scan/rescan";
import { systemContext } from "@/server/guard/context";
import { MARKER, prepareClamd, SIGNATURE } from "@/tests/support/clamd";
import { refusal } from "@/tests/support/client";
import { addDocument, eventually, filesOf, MIB, sha256, storedPathOf, storedPaths } from "@/tests/support/files";
import { fixture, makePdf } from "@/tests/support/made-pdfs";
import { addPerson, atContract, atProject, GLOBAL, sessionOf } from "@/tests/support/people";
import { layOutProject } from "@/tests/support/scratch";
import { startSite } from "@/tests/support/site";

const pdf = fixture("register/files/letter-0001.pdf");
const largePdf = makePdf([{ text: "Quay", padding: 3 * MIB }]);

let clamd;
let site;
let admin;
let id;
beforeAll(async () => {
  clamd = await prepareClamd();
  site = await startSite({
    ACCEPTED_FILE_TYPES: "",
    CLAMD_URL: `tcp://127.0.0.1:${clamd.port}`,
    CLAMD_TIMEOUT_SECONDS: "3",
  });
  await layOutProject(await sessionOf(site));
});
beforeEach(async () => {
  await clamd.start();
  admin = await sessionOf(site);
  id = await addDocument(admin, { contract: "C1" });
});
afterAll(async () => {
  await site?.stop();
  await clamd?.remove();
});

const records = (action, entityId) => admin.all("audit.list", { action, entityId });
const stateOf = async (file) => (await filesOf(admin, id)).find((listed) => listed.id === file.id).scanState;
const preview = (client, file, range) => client.fetch(`/api/files/${file.id}/preview`, { headers: range && { range } });

async function refusedUpload(body, name) {
  const before = storedPaths(site);
  const refused = await refusal(admin.upload(id, body, { name }));
  expect(await filesOf(admin, id)).toEqual([]);
  expect(storedPaths(site)).toEqual(before);
  return refused;
}

/** The site's own round may have taken the file first, so the state is waited for. */
async function expectRescan(file, state) {
  await site.doChores();
  await eventually(() => stateOf(file)).toBe(state);
}

async function expectLocked(file, reason) {
  for (const path of ["", "/preview"]) {
    for (const headers of [{}, { range: "bytes=0-9" }]) {
      const response = await admin.fetch(`/api/files/${file.id}${path}`, { headers });
      expect([response.status, (await response.json()).error.data.reason]).toEqual([409, reason]);
    }
  }
}

describe("types", () => {
  const neverEnding = (bytes) => new ReadableStream({ start: (body) => body.enqueue(bytes) });

  test("an accepted file is stored unchanged, with the media type of its content", async () => {
    const locked = fixture("preview/password.pdf");
    const file = await admin.upload(id, locked, { name: "LOCKED.PDF" });
    await admin.upload(id, fixture("preview/corner.jpg"), { name: "photo.png" });
    await admin.upload(id, "", { name: "empty.txt" });
    expect(await admin.download(file.id)).toEqual(locked);
    expect((await filesOf(admin, id)).map(({ mediaType, scanState }) => [mediaType, scanState])).toEqual([
      ["application/pdf", "clean"],
      ["image/jpeg", "clean"],
      ["text/plain", "clean"],
    ]);
  });

  test("office and drawing formats are accepted, whether or not they can be read", async () => {
    const compound = Buffer.concat([Buffer.from("d0cf11e0a1b11ae1", "hex"), Buffer.alloc(2000)]);
    const dxf = fixture("register/files/quay-plan.dxf");
    const uploads = { "locked.xlsx": compound, "old.doc": compound, "plan.dwg": "AC1032\0\0\0\0\0", "plan.dxf": dxf };
    for (const [name, bytes] of Object.entries(uploads)) {
      const file = await admin.upload(id, bytes, { name });
      expect(sha256(await admin.download(file.id)), name).toBe(sha256(bytes));
    }
  });

  test("a name is refused before the body has come, and audited without it", async () => {
    const refused = await refusedUpload(neverEnding(Buffer.from("M")), "secret tender.EXE");
    expect(refused).toMatchObject({ status: 415, text: expect.stringMatching(/\.exe .*ACCEPTED_FILE_TYPES/) });
    expect((await records("FILE_REFUSED", id)).map(({ details }) => details)).toEqual([
      { number: expect.any(String), reason: "FILE_TYPE_NOT_ACCEPTED", extension: "exe" },
    ]);
  });

  test("a name can be checked before there is a document for it", async () => {
    await admin.query("documents.checkFileName", { name: "แบบ.PDF" });
    const refused = await refusal(admin.query("documents.checkFileName", { name: "Thumbs.db" }));
    expect(refused.reason).toBe("FILE_TYPE_NOT_ACCEPTED");
  });

  test("content is refused on its first bytes, with the cause", async () => {
    const page = () => neverEnding(Buffer.from("<html>".padEnd(70_000)));
    const refused = await refusedUpload(page(), "letter.pdf");
    expect(refused.text).toContain("The name ends in .pdf, but the file holds a web page.");
    expect(await records("FILE_REFUSED", id)).toMatchObject([{ username: "admin", details: { content: "html" } }]);
    const inThai = admin.with({ "accept-language": "th" }).upload(id, page(), { name: "letter.pdf" });
    expect((await refusal(inThai)).text).toContain("เนื้อหาเป็นหน้าเว็บ");
    expect((await refusedUpload("short", "letter.pdf")).reason).toBe("FILE_CONTENT_MISMATCH");
  });
});

describe("scanning", () => {
  test("a match is refused and audited, also deep in a file or packed in a ZIP", async () => {
    const zip = new ZipFile();
    zip.addBuffer(Buffer.from(MARKER.repeat(20)), "notes.txt");
    zip.end();
    const uploads = { "long.txt": `${"quay\n".repeat(MIB)}${MARKER}`, "packed.zip": await buffer(zip.outputStream) };
    for (const [name, body] of Object.entries(uploads)) {
      const refused = await refusedUpload(body, name);
      expect(refused).toMatchObject({ reason: "VIRUS_FOUND", text: expect.stringContaining(SIGNATURE) });
      const [latest] = await records("VIRUS_FOUND", id);
      expect(latest).toMatchObject({ username: "admin", details: { signature: SIGNATURE, sha256: sha256(body) } });
    }
  });

  test("a Unix socket gives the same verdicts", async () => {
    const scan = (text) => scanStream({ path: clamd.socket }, [Buffer.from(text)], AbortSignal.timeout(30_000));
    expect(await scan("Quay wall")).toEqual({ state: "clean" });
    expect(await scan(MARKER)).toEqual({ state: "infected", signature: SIGNATURE });
  });

  test("while clamd is away files are held, and once it is back each gets its verdict", async () => {
    await clamd.stop();
    const clean = await admin.upload(id, pdf, { name: "letter.pdf" });
    const marked = await admin.upload(id, makePdf([{ text: MARKER }]), { name: "marked.pdf" });
    await expectRescan(clean, "held");
    await expectLocked(clean, "FILE_HELD");
    expect(await records("FILE_HELD", clean.id)).toMatchObject([{ details: { cause: "unreachable" } }]);

    await clamd.start();
    await Promise.all([expectRescan(clean, "clean"), expectRescan(marked, "infected")]);
    expect(sha256(await admin.download(clean.id))).toBe(sha256(pdf));
    await expectLocked(marked, "FILE_INFECTED");
    expect(await records("FILE_RELEASED", clean.id)).toHaveLength(1);
    expect(await records("VIRUS_FOUND", marked.id)).toMatchObject([{ details: { signature: SIGNATURE } }]);
  });

  test("a clamd that does not answer holds the file, and does not keep the server from stopping", async () => {
    clamd.freeze();
    const file = await admin.upload(id, largePdf, { name: "large.pdf" });
    expect(await records("FILE_HELD", file.id)).toMatchObject([{ details: { cause: "timeout" } }]);
    site.runtime.settings.CLAMD_TIMEOUT_SECONDS = 1000;
    await rescanHeldFiles(systemContext(site.runtime), AbortSignal.timeout(200));
    site.runtime.settings.CLAMD_TIMEOUT_SECONDS = 3;
    clamd.thaw();
    await expectRescan(file, "clean");
  });

  test.each(["StreamMaxLength", "MaxFileSize"])("a file past %s is held until that is raised", async (limit) => {
    await clamd.start({ [limit]: "1M" });
    const file = await admin.upload(id, largePdf, { name: "large.pdf" });
    expect(await records("FILE_HELD", file.id)).toMatchObject([{ details: { cause: "too-large" } }]);
    await site.doChores();
    await site.doChores();
    const attempts = () => site.sql("select attempts from held_files where file_id = ?", [file.id]);
    expect(await attempts()).toEqual([{ attempts: 1 }]);
    await expectLocked(file, "FILE_HELD");

    await clamd.start();
    site.advance(61);
    await expectRescan(file, "clean");
    expect(await attempts()).toEqual([]);
  });

  test("the size limit is named even where clamd hangs up before its reply is read", async () => {
    await clamd.start({ StreamMaxLength: "1M" });
    const chunks = Array(4).fill(Buffer.alloc(MIB - 16));
    for (let attempt = 0; attempt < 20; attempt++) {
      const verdict = await scanStream({ path: clamd.socket }, chunks, AbortSignal.timeout(30_000));
      expect(verdict).toMatchObject({ state: "held", cause: "too-large" });
    }
  });

  test("a held file that is damaged or purged does not keep the next from its scan", async () => {
    await clamd.stop();
    const purged = await addDocument(admin);
    await admin.upload(purged, "purged");
    await admin.mutate("documents.trash", { id: purged });
    await admin.mutate("documents.purge", { id: purged });
    const damaged = await admin.upload(id, "damaged");
    truncateSync(await storedPathOf(site, damaged.id), 10);
    const sound = await admin.upload(id, "sound");
    await clamd.start();
    await expectRescan(sound, "clean");
    expect(await stateOf(damaged)).toBe("held");
  });
});

describe("previews", () => {
  test("a session's ranges share one record for ten minutes, and downloads keep their own", async () => {
    const file = await admin.upload(id, largePdf, { name: "large.pdf" });
    const read = async (client, start) => {
      const response = await preview(client, file, `bytes=${start}-${start + 99}`);
      expect(Buffer.from(await response.arrayBuffer())).toEqual(largePdf.subarray(start, start + 100));
      return (await records("FILE_PREVIEWED", file.id)).length;
    };
    expect([await read(admin, 0), await read(admin, MIB - 90), await read(admin, 2 * MIB)]).toEqual([1, 1, 1]);
    expect(await read(await sessionOf(site), 0)).toBe(2);
    expect(await read(admin.from("192.0.2.7"), 0)).toBe(3);
    site.advance(601);
    expect(await read(admin, 0)).toBe(4);
    expect(await records("FILE_DOWNLOADED", file.id)).toEqual([]);
    await admin.download(file.id);
    expect(await records("FILE_DOWNLOADED", file.id)).toHaveLength(1);
  });

  test("no byte is sent if the record cannot be written", async () => {
    const file = await admin.upload(id, pdf, { name: "letter.pdf" });
    await site.sql("create trigger no_records before insert on audit_logs for each row signal sqlstate '45000'");
    const statuses = [(await preview(admin, file)).status, (await preview(admin, file)).status];
    await site.sql("drop trigger no_records");
    expect(statuses).toEqual([500, 500]);
  });

  test("it needs the right to download, at every range", async () => {
    const file = await admin.upload(id, pdf, { name: "letter.pdf" });
    await admin.mutate("roles.create", { name: "Reader", permissions: ["document.read"] });
    const viewer = await addPerson(site, "CON1", [["Viewer", atProject()]]);
    const status = async (client) => (await preview(client, file, "bytes=0-9")).status;
    expect(await status(viewer)).toBe(206);
    expect(await status(await addPerson(site, "OWNER", [["Reader", GLOBAL]]))).toBe(403);
    expect(await status(await addPerson(site, "CON2", [["Viewer", atContract("C2")]]))).toBe(404);
    await admin.mutate("access.revoke", { id: viewer.grantIds[0] });
    expect(await status(viewer)).not.toBe(206);
  });

  test("a text's is audited too, and is sent as bytes that no browser renders", async () => {
    const file = await admin.upload(id, "<html><script>alert(1)</script></html>", { name: "notes.txt" });
    const { status, headers } = await preview(admin, file);
    expect([status, headers.get("content-type")]).toEqual([200, "application/octet-stream"]);
    expect(headers.get("content-disposition")).toMatch(/^attachment/);
    expect(await records("FILE_PREVIEWED", file.id)).toHaveLength(1);
  });

  test("markup has none", async () => {
    const file = await admin.upload(id, "<html><script>alert(1)</script></html>", { name: "export.xls" });
    expect((await (await preview(admin, file)).json()).error.data.reason).toBe("NO_PREVIEW");
  });

  test("the viewer's own files may be cached, and no other file of the package is served", async () => {
    const { version } = await import("pdfjs-dist/package.json");
    const get = (path) => site.anonymous.fetch(`/api/pdfjs/${path}`);
    expect((await get(`${version}/cmaps/UniJIS-UTF16-H.bcmap`)).headers.get("cache-control")).toContain("immutable");
    for (const path of [`${version}/package.json`, `${version}/cmaps/none.bcmap`, "1.0/cmaps/UniJIS-UTF16-H.bcmap"])
      expect((await get(path)).status, path).toBe(404);
  });
});
