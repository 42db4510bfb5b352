import { createHash, randomBytes, randomUUID } from "node:crypto";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { connect } from "node:tls";
import { afterAll, beforeAll, expect, test } from "vitest";
import { refusal } from "@/tests/support/client";
import { addDocument, filesOf, MIB, sha256, storedPaths } from "@/tests/support/files";
import { samplePdfs } from "@/tests/support/sample-pdfs";
import { addUser, layOutProject, PASSWORD } from "@/tests/support/scratch";
import { startSite } from "@/tests/support/site";

const LIMIT = 12 * MIB;

let site;
let admin;
beforeAll(async () => {
  site = await startSite({ MAX_FILE_BYTES: String(LIMIT) });
  admin = await site.signInAsAdmin();
  await layOutProject(admin);
});
afterAll(() => site.stop());

/** The refusal of an upload to a new document, which must then have no revision, and the disk no new file. */
async function refusedUpload(body, query, init, client = admin) {
  const id = await addDocument(admin);
  const before = storedPaths(site);
  const refused = await refusal(client.upload(id, body, query, init));
  expect((await admin.query("documents.get", { id })).revisions).toEqual([]);
  expect(storedPaths(site)).toEqual(before);
  return refused;
}

async function expectRoundTrip(name, bytes) {
  const id = await addDocument(admin);
  const file = await admin.upload(id, bytes, { name });
  expect(file).toEqual({ id: expect.any(String), name, size: bytes.length, sha256: sha256(bytes) });
  expect(await filesOf(admin, id)).toMatchObject([file]);
  expect(sha256(await admin.download(file.id))).toBe(sha256(bytes));
}

test.each(samplePdfs())("$name comes back unchanged", ({ name, bytes }) => expectRoundTrip(name, bytes));

test.each([0, 1, MIB - 56, MIB - 55, 11 * MIB, LIMIT])("a file of %i bytes comes back unchanged", (size) =>
  expectRoundTrip("survey.bin", randomBytes(size)),
);

test("an upload is answered 201 with the file's address, whatever type it claims", async () => {
  const headers = { "content-type": "application/x-www-form-urlencoded" };
  const path = `/api/documents/${await addDocument(admin)}/files?name=a.txt`;
  const response = await admin.fetch(path, { method: "POST", headers, body: "a=1&b=%zz" });
  expect(response.status).toBe(201);
  expect(await (await admin.fetch(response.headers.get("location"))).text()).toBe("a=1&b=%zz");
});

async function historyOf(id) {
  const { revisions } = await admin.query("documents.get", { id });
  return revisions.map(({ label, files }) => [label, ...files.map(({ name }) => name)]);
}

test("a new label opens a revision, none means the latest or 0, and old revisions stay readable", async () => {
  const id = await addDocument(admin);
  const first = await admin.upload(id, "first", { name: "1.pdf" });
  await admin.upload(id, "second", { name: "2.pdf", revision: "B" });
  await admin.upload(id, "third", { name: "3.pdf", revision: "b" });
  await admin.upload(id, "fourth", { name: "4.pdf", revision: "A" });
  await admin.upload(id, "fifth", { name: "5.pdf" });
  expect(await historyOf(id)).toEqual([
    ["0", "1.pdf"],
    ["B", "2.pdf", "3.pdf"],
    ["A", "4.pdf", "5.pdf"],
  ]);
  expect(String(await admin.download(first.id))).toBe("first");
});

test("a superseded revision takes no new file, and a repeated upload is stored once", async () => {
  const id = await addDocument(admin);
  const first = await admin.upload(id, "first", { revision: "A" });
  await admin.upload(id, "second", { revision: "B" });
  const before = storedPaths(site);
  expect(await admin.upload(id, "first", { revision: "A" })).toEqual(first);
  expect(await refusal(admin.upload(id, "late", { revision: "A" }))).toMatchObject({ reason: "REVISION_SUPERSEDED" });
  expect(await filesOf(admin, id)).toHaveLength(2);
  expect(storedPaths(site)).toEqual(before);
});

test("uploads at once under one new label share one revision", async () => {
  const id = await addDocument(admin);
  const names = Array.from({ length: 24 }, (_, index) => `sheet-${index}.pdf`);
  await Promise.all(names.map((name) => admin.upload(id, name, { name, revision: "A" })));
  expect((await historyOf(id)).map((revision) => revision.sort())).toEqual([["A", ...names].sort()]);
});

const digest = (bits, content) => `sha-${bits}=:${createHash(`sha${bits}`).update(content).digest("base64")}:`;
const withDigest = (value) => ({ headers: { "content-digest": value } });

test.each([digest(256, "piles"), digest(512, "piles"), `md5=:AAAA:, ${digest(256, "piles")}`])(
  "Content-Digest %s admits its file and no other",
  async (value) => {
    expect(await admin.upload(await addDocument(admin), "piles", {}, withDigest(value))).toMatchObject({ size: 5 });
    expect(await refusedUpload("pilez", {}, withDigest(value))).toMatchObject({ reason: "DIGEST_MISMATCH" });
  },
);

test.each(["md5=:AAAA:", `sha-256=${sha256("piles")}`])(
  "Content-Digest %s checks nothing and is refused",
  async (value) => {
    expect((await refusedUpload("piles", {}, withDigest(value))).fields).toHaveProperty("Content-Digest");
  },
);

test.each([
  ["with", (bytes) => bytes],
  ["without", (bytes) => new Blob([bytes]).stream()],
])("one byte too many, %s Content-Length, gets a refusal that names the limit", async (_, toBody) => {
  expect(await admin.upload(await addDocument(admin), toBody(Buffer.alloc(LIMIT)))).toMatchObject({ size: LIMIT });
  expect(await refusedUpload(toBody(Buffer.alloc(LIMIT + 1)))).toMatchObject({
    status: 413,
    text: expect.stringContaining("12,582,912 bytes (MAX_FILE_BYTES)"),
  });
});

test.each([
  ["with", `content-length: ${4 * LIMIT}\r\n\r\n`, ""],
  ["without", `transfer-encoding: chunked\r\n\r\n${(4 * LIMIT).toString(16)}\r\n`, "\r\n0\r\n\r\n"],
])(
  "a client that reads only after sending far too much, %s Content-Length, sees the refusal",
  async (_, head, tail) => {
    const path = `/api/documents/${await addDocument(admin)}/files?name=big.bin`;
    const ca = readFileSync(join(site.dataDir, "tls/cert.pem"));
    const socket = connect({ host: "127.0.0.1", port: Number(site.env.PORT), ca }).on("error", () => {});
    await once(socket, "secureConnect");
    socket.write(
      `POST ${path} HTTP/1.1\r\nhost: localhost\r\nauthorization: ${admin.headers.authorization}\r\n${head}`,
    );
    socket.write(Buffer.alloc(4 * LIMIT));
    const next = "GET /api/health HTTP/1.1\r\nhost: localhost\r\nconnection: close\r\n\r\n";
    expect(await new Promise((resolve) => socket.write(tail + next, resolve))).toBeFalsy();
    expect(await text(socket)).toMatch(/^HTTP\/1.1 413 .*MAX_FILE_BYTES.*HTTP\/1.1 200 /s);
  },
);

test.each(["", " ", "../a.pdf", "C:\\a.pdf", "..", "a\r\nb.pdf", "a\0.pdf", "\u202efdp.exe", "ก".repeat(256)])(
  "the name %j is refused",
  async (name) => {
    expect(await refusedUpload("x", { name })).toMatchObject({ status: 400, fields: { name: expect.any(String) } });
  },
);

test("a form, a long label, a stranger and a user with no grant are each refused with the cause", async () => {
  const form = { headers: { "content-type": "Multipart/Form-Data; boundary=x" } };
  expect(await refusedUpload("--x--", {}, form)).toMatchObject({ status: 415, reason: "RAW_BODY_EXPECTED" });
  expect((await refusedUpload("x", { revision: "A".repeat(21) })).fields).toHaveProperty("revision");
  expect(await refusedUpload("x", {}, {}, site.anonymous)).toMatchObject({ status: 401 });
  await addUser(admin, "visitor");
  const visitor = await site.anonymous.signIn("visitor", PASSWORD);
  expect(await refusedUpload("x", {}, {}, visitor)).toMatchObject({ status: 404 });
  expect(await refusal(admin.upload(randomUUID(), "x"))).toMatchObject({ status: 404 });
});

test("a compressed body is refused, rather than stored in place of its file", async () => {
  expect(await refusedUpload("x", {}, { headers: { "content-encoding": "gzip" } })).toMatchObject({ status: 415 });
});
