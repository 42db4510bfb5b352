import { randomBytes } from "node:crypto";
import { appendFileSync, copyFileSync, readFileSync, rmSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { refusal } from "@/tests/support/client";
import {
  addDocument,
  beginUpload,
  contentsUnder,
  eventually,
  MIB,
  pathsUnder,
  sha256,
  storedPathOf,
  storedPaths,
} from "@/tests/support/files";
import { addUser, layOutProject } from "@/tests/support/scratch";
import { readColumn, readStoredFile } from "@/tests/support/second-reader";
import { startSite } from "@/tests/support/site";

const masterKey = randomBytes(32).toString("hex");

let site;
let admin;
beforeAll(async () => {
  site = await startSite({ ENCRYPTION_KEY: masterKey });
  admin = await site.signInAsAdmin();
  await layOutProject(admin);
});
afterAll(() => site.stop());

async function store(name = "plan.pdf") {
  const bytes = randomBytes(3 * MIB);
  const { id } = await admin.upload(await addDocument(admin), bytes, { name });
  return { id, bytes, path: await storedPathOf(site, id) };
}

function flipBit(path, offset) {
  const stored = readFileSync(path);
  stored[offset] ^= 1;
  writeFileSync(path, stored);
}

const actionsOn = async ({ id }) => (await admin.all("audit.list", { entityId: id })).map(({ action }) => action);

function copyColumn(column, from, to) {
  const statement = `update files target, files source set target.${column} = source.${column}`;
  return site.sql(`${statement} where source.id = ? and target.id = ?`, [from.id, to.id]);
}

test.each([
  ["has a flipped bit in its header", ({ path }) => flipBit(path, 5)],
  ["has a flipped bit in its first segment", ({ path }) => flipBit(path, 5000)],
  ["is cut at a segment's end", ({ path }) => truncateSync(path, 2 * MIB)],
  ["is empty", ({ path }) => truncateSync(path, 0)],
  ["has grown", ({ path }) => appendFileSync(path, "x")],
  ["is missing", ({ path }) => rmSync(path)],
  ["is swapped for another", async ({ path }) => copyFileSync((await store()).path, path)],
  [
    "is swapped for another, with its key",
    async (file) => {
      const other = await store();
      copyFileSync(other.path, file.path);
      await copyColumn("wrapped_key", other, file);
    },
  ],
  [
    "lies on a bad sector",
    () => {
      // Not once, since the indexer may read the file first.
      const read = vi.spyOn(site.runtime.storage, "read").mockImplementation(() => {
        throw Object.assign(new Error("i/o error"), { code: "EIO" });
      });
      onTestFinished(() => read.mockRestore());
    },
  ],
  ["has another's name", async (file) => copyColumn("name", await store(), file)],
])("a stored file that %s fails its download and is audited", async (_, damage) => {
  const file = await store();
  await damage(file);
  expect(await refusal(admin.download(file.id))).toMatchObject({ status: 500, reason: "FILE_DAMAGED" });
  expect(await actionsOn(file)).toEqual(["FILE_DAMAGED", "FILE_UPLOADED"]);
});

test("damage further on breaks the download before any byte of that segment, and is audited", async () => {
  const file = await store();
  flipBit(file.path, 2 * MIB + 5000);
  const received = [];
  const read = async () => {
    for await (const chunk of (await admin.fetch(`/api/files/${file.id}`)).body) received.push(chunk);
  };
  await expect(read()).rejects.toThrow();
  const got = Buffer.concat(received);
  expect(got.length).toBeLessThanOrEqual(2 * MIB - 40 - 2 * 16);
  expect(sha256(got)).toBe(sha256(file.bytes.subarray(0, got.length)));
  expect(await actionsOn(file)).toEqual(["FILE_DAMAGED", "FILE_DOWNLOADED", "FILE_UPLOADED"]);

  const statusOf = async (range) => (await admin.fetch(`/api/files/${file.id}`, { headers: { range } })).status;
  expect([await statusOf("bytes=0-9"), await statusOf(`bytes=${2 * MIB}-${2 * MIB + 9}`)]).toEqual([206, 500]);
});

test("a reader written from the format's description opens a stored file, its name and an email address", async () => {
  const file = await store("แบบฐานราก.pdf");
  const [row] = await site.sql("select * from files where id = ?", [file.id]);
  const ciphertext = readFileSync(file.path);
  const plaintext = await readStoredFile({ masterKey, fileId: file.id, wrappedKey: row.wrapped_key, ciphertext });
  expect(sha256(plaintext)).toBe(sha256(file.bytes));
  expect(await readColumn({ masterKey, column: "files.name", rowId: file.id, stored: row.name })).toBe("แบบฐานราก.pdf");

  const { id } = await addUser(admin, "somchai", { email: "somchai@example.com" });
  const [{ email }] = await site.sql("select email from users where id = ?", [id]);
  expect(await readColumn({ masterKey, column: "users.email", rowId: id, stored: email })).toBe("somchai@example.com");
});

test("no content, file name, email address or key is in DATA_DIR or the log, even during an upload", async () => {
  const secrets = { content: "Tender sum 48 million", name: "ราคากลาง-tender", email: "malee@example.com", masterKey };
  const title = "Titles are in clear";
  const content = Buffer.alloc(2 * MIB, secrets.content);
  const documentId = await addDocument(admin, { title });
  const file = await admin.upload(documentId, content, { name: `${secrets.name}.pdf` });
  await admin.download(file.id);
  await addUser(admin, "malee", { email: secrets.email });
  const upload = await beginUpload(site, admin, documentId);
  upload.send(content);
  const partial = storedPaths(site).find((path) => path.endsWith(".partial"));
  await eventually(() => statSync(partial).size).toBeGreaterThan(MIB);

  const paths = pathsUnder(site.dataDir);
  const places = [...contentsUnder(site.dataDir), Buffer.from([...paths, ...site.logLines].join())];
  const isKept = (text) => places.some((place) => place.includes(text) || place.includes(encodeURIComponent(text)));
  expect([title, ...Object.values(secrets)].filter(isKept)).toEqual([title]);
  expect(new Set(storedPaths(site).map((path) => statSync(path).mode & 0o777))).toEqual(new Set([0o600]));
  await upload.finish();
});
