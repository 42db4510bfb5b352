import { randomBytes, randomUUID } from "node:crypto";
import { existsSync, readdirSync, readlinkSync } from "node:fs";
import { parse } from "content-disposition";
import { afterAll, beforeAll, expect, test } from "vitest";
import { refusal } from "@/tests/support/client";
import { addDocument, eventually, MIB, sha256 } from "@/tests/support/files";
import { addUser, layOutProject, PASSWORD } from "@/tests/support/scratch";
import { startSite } from "@/tests/support/site";

const SIZE = 40 * MIB;
const bytes = randomBytes(SIZE);

let site;
let admin;
let id;
let large;
beforeAll(async () => {
  site = await startSite();
  admin = await site.signInAsAdmin();
  await layOutProject(admin);
  id = await addDocument(admin);
  large = await admin.upload(id, bytes);
});
afterAll(() => site.stop());

const get = (file, headers, init) => admin.fetch(`/api/files/${file.id}`, { headers, ...init });
const digestOf = async (response) => sha256(Buffer.from(await response.arrayBuffer()));

test.each([
  "แบบ, Owner's (A).pdf",
  `${"ก".repeat(90)}.pdf`,
  "ก".repeat(255),
  'a "b"; 50%25 + #1 & c=d?.pdf',
  "Größe 🏗.pdf",
])("a file named %s downloads under that name", async (name) => {
  const response = await get(await admin.upload(id, "x", { name }));
  expect(parse(response.headers.get("content-disposition"))).toEqual({
    type: "attachment",
    parameters: { filename: name },
  });
});

test.each([
  [`bytes=${MIB - 100}-${MIB + 100}`, MIB - 100, MIB + 101],
  ["bytes=0-0", 0, 1],
  ["bytes=-1024", SIZE - 1024, SIZE],
  [`bytes=${SIZE - 5}-`, SIZE - 5, SIZE],
  [`bytes=${SIZE - 5}-${SIZE + 5}`, SIZE - 5, SIZE],
  [`bytes=-${SIZE + 1}`, 0, SIZE],
])("Range %s gets 206 and just those bytes", async (range, start, end) => {
  const response = await get(large, { range });
  expect(response.status).toBe(206);
  expect(response.headers.get("content-range")).toBe(`bytes ${start}-${end - 1}/${SIZE}`);
  expect(await digestOf(response)).toBe(sha256(bytes.subarray(start, end)));
});

test.each([`bytes=${SIZE}-`, `bytes=${SIZE + 1}-${SIZE + 9}`, "bytes=-0"])("Range %s gets 416", async (range) => {
  const response = await get(large, { range });
  expect([response.status, response.headers.get("content-range")]).toEqual([416, `bytes */${SIZE}`]);
});

test("transfers side by side keep their own bytes, though buffers are used again and a reader stalls", async () => {
  const stalled = await get(large);
  const roundTrip = async (_, index) => {
    const own = randomBytes(5 * MIB + index * 300_000);
    const file = await admin.upload(id, own, { name: `${index}.bin` });
    expect(await digestOf(await get(file))).toBe(sha256(own));
    // It begins with the last few bytes of a segment, which are written without waiting for the socket.
    expect(await digestOf(await get(file, { range: `bytes=${MIB - 60}-` }))).toBe(sha256(own.subarray(MIB - 60)));
  };
  await Promise.all(Array.from({ length: 6 }, roundTrip));
  expect(await digestOf(stalled)).toBe(sha256(bytes));
});

test("several ranges, another unit or a stale If-Range get the whole file", async () => {
  const file = await admin.upload(id, "0123456789");
  const answer = (headers) => get(file, headers).then(async (response) => [response.status, await response.text()]);
  for (const headers of [{ range: "bytes=0-1,5-6" }, { range: "pages=1-2" }, { range: "bytes=1-2", "if-range": '"x"' }])
    expect(await answer(headers)).toEqual([200, "0123456789"]);
  expect(await answer({ range: "bytes=1-2", "if-range": `"${file.sha256}"` })).toEqual([206, "12"]);
});

test.each([
  ["page.html", "application/octet-stream"],
  ["drawing.svg", "application/octet-stream"],
  ["disguised.pdf", "application/pdf"],
])("markup stored as %s is an uncached, uncompressed attachment that no browser renders", async (name, type) => {
  const markup = "<svg xmlns='http://www.w3.org/2000/svg'><script>alert(1)</script></svg>".repeat(100);
  const file = await admin.upload(id, markup, { name }, { headers: { "content-type": "text/html" } });
  expect(Object.fromEntries((await get(file, { "accept-encoding": "gzip" })).headers)).toMatchObject({
    "content-type": type,
    "content-length": String(markup.length),
    "content-disposition": expect.stringMatching(/^attachment;/),
    "x-content-type-options": "nosniff",
    "cache-control": "no-store",
    "content-security-policy": expect.stringContaining("object-src 'none'"),
  });
});

test("HEAD describes a file without counting as a download", async () => {
  const file = await admin.upload(id, "described");
  const downloads = () => admin.all("audit.list", { entityId: file.id, action: "FILE_DOWNLOADED" });
  expect((await get(file, {}, { method: "HEAD" })).headers.get("content-length")).toBe("9");
  expect(await downloads()).toHaveLength(0);
  await admin.download(file.id);
  expect(await downloads()).toHaveLength(1);
});

test("a file that the caller may not see answers like one that does not exist", async () => {
  await addUser(admin, "visitor");
  const visitor = await site.anonymous.signIn("visitor", PASSWORD);
  for (const call of [() => visitor.download(large.id), () => admin.download(randomUUID()), () => admin.download("x")])
    expect(await refusal(call())).toMatchObject({ status: 404, reason: "NOT_FOUND", text: "Not found." });
  expect(await refusal(site.anonymous.download(large.id))).toMatchObject({ status: 401 });
});

function openStoredFiles() {
  return readdirSync("/proc/self/fd").filter((descriptor) => {
    try {
      return readlinkSync(`/proc/self/fd/${descriptor}`).startsWith(`${site.dataDir}/files/`);
    } catch {
      return false;
    }
  });
}

test.runIf(existsSync("/proc/self/fd")).each([
  ["half-way", (response) => response],
  ["before its first byte", () => {}],
])("a download abandoned %s closes its file", async (_, reached) => {
  const warnings = [];
  // Node closes a forgotten file when it collects it, and says so.
  const onWarning = (warning) => warnings.push(warning.message);
  process.on("warning", onWarning);
  await site.sql("create trigger slow before insert on audit_logs for each row do sleep(0.5)");
  const connection = new AbortController();
  const response = get(large, {}, { signal: connection.signal }).catch(() => {});
  await reached(response);
  await eventually(openStoredFiles).toHaveLength(1);
  connection.abort();
  await eventually(openStoredFiles).toEqual([]);
  await site.sql("drop trigger slow");
  process.off("warning", onWarning);
  expect(warnings).toEqual([]);
});
