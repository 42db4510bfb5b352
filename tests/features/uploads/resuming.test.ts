import { randomBytes } from "node:crypto";
import { readFileSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { DefaultHttpStack, Upload } from "tus-js-client";
import { fetch } from "undici";
import { afterAll, beforeAll, beforeEach, describe, expect, test } from "vitest";
import { createClient } from "@/client/index";
import { systemContext } from "@/server/guard/context";
import { checkFiles } from "@/server/operations/doctor/storage";
import { MARKER, prepareClamd } from "@/tests/support/clamd";
import { refusal } from "@/tests/support/client";
import {
  addDocument,
  contentsUnder,
  eventually,
  filesOf,
  MIB,
  sha256,
  storedPathOf,
  storedPaths,
} from "@/tests/support/files";
import { addPerson, atProject, GLOBAL, sessionOf } from "@/tests/support/people";
import { layOutProject } from "@/tests/support/scratch";
import { startSite } from "@/tests/support/site";
import { beginning, beginTus, PIECE, stateOf, TUS } from "@/tests/support/tus";

const FRONTEND_URL = "https://front.example";
/** How much plaintext the first segment holds. */
const FIRST = MIB - 56;

let site, clamd, admin, documentId, before;
beforeAll(async () => {
  clamd = await prepareClamd();
  await clamd.start();
  site = await startSite({
    FRONTEND_URL,
    CLAMD_URL: `unix://${clamd.socket}`,
    ACCEPTED_FILE_TYPES: "pdf, text, .las",
    MAX_FILE_BYTES: String(8 * MIB),
    MAX_UPLOADS_AT_ONCE: "4",
  });
  await layOutProject(await sessionOf(site));
});
beforeEach(async () => {
  admin = await addPerson(site, "OWNER", [["Superadmin", GLOBAL]]);
  documentId = await addDocument(admin);
  before = storedPaths(site);
});
afterAll(() => site.stop().then(clamd.remove));

const begin = (size, more, client = admin) => beginTus(client, size, { documentId, name: "cloud.las", ...more });
const added = () => storedPaths(site).filter((path) => !before.includes(path));
const recorded = (action) =>
  site.sql("select 1 from audit_logs where action = ? and document_id = ?", [action, documentId]);
const segmentStored = () => eventually(() => added().filter((path) => statSync(path).size >= MIB)).toHaveLength(1);

async function expectStored(fileId, bytes) {
  expect(await filesOf(admin, documentId)).toMatchObject([{ id: fileId, size: bytes.length, sha256: sha256(bytes) }]);
  expect(sha256(await admin.download(fileId))).toBe(sha256(bytes));
  expect(added()).toEqual([await storedPathOf(site, fileId)]);
  expect(await recorded("FILE_UPLOADED")).toHaveLength(1);
}

async function expectNothingKept() {
  expect(added()).toEqual([]);
  expect(await site.sql("select id from uploads where document_id = ?", [documentId])).toEqual([]);
  expect(await filesOf(await sessionOf(site), documentId)).toEqual([]);
}

describe("pieces", () => {
  test.each([
    [3 * MIB, {}],
    [3 * MIB, { chunkSize: 333_333 }],
    [FIRST, { chunkSize: FIRST - 1 }],
    [FIRST + 1, { chunkSize: FIRST, overridePatchMethod: true }],
    [2 * MIB, { chunkSize: MIB, uploadDataDuringCreation: true }],
    [5, { chunkSize: 1 }],
    [0, {}],
  ])("a stock client sends %i bytes with %o", async (size, options) => {
    const bytes = randomBytes(size);
    const { lastResponse } = await new Promise((onSuccess, onError) =>
      new Upload(bytes, {
        endpoint: `${site.url}/api/uploads`,
        httpStack: new DefaultHttpStack({ ca: readFileSync(join(site.dataDir, "tls/cert.pem")) }),
        headers: admin.headers,
        metadata: { documentId, name: "แบบ.las", revision: "", filetype: "unused" },
        retryDelays: null,
        onSuccess,
        onError,
        ...options,
      }).start(),
    );
    await expectStored(lastResponse.getHeader("bollard-file-id"), bytes);
    expect(await filesOf(admin, documentId)).toMatchObject([{ name: "แบบ.las", scanState: "clean" }]);
  });

  test("what came before a connection broke is kept, and is not encrypted again", async () => {
    const bytes = randomBytes(3 * MIB);
    const upload = await begin(bytes.length);
    const request = upload.stall(0, bytes.subarray(0, MIB + 500));
    await segmentStored();
    request.drop();
    const { offset } = await upload.state();
    expect(offset).toBeGreaterThanOrEqual(FIRST);
    const [run] = added();
    const { fileId } = await upload.patch(offset, bytes.subarray(offset));
    await expectStored(fileId, bytes);
    expect(added()).toEqual([run]);
  });

  test("a request that has gone silent gives way to its client's next one", async () => {
    const bytes = randomBytes(2 * MIB);
    const upload = await begin(bytes.length);
    const silent = upload.stall(0, bytes.subarray(0, MIB + 500));
    await segmentStored();
    expect(await upload.state()).toEqual({ offset: MIB + 500, fileId: null });
    expect(await refusal(silent.answer)).toMatchObject({ status: 423, reason: "UPLOAD_BUSY" });
    await expectStored((await upload.patch(MIB + 500, bytes.subarray(MIB + 500))).fileId, bytes);
  });

  test("other bytes sent in place of a stored segment go under another nonce", async () => {
    const upload = await begin(3 * MIB);
    const [start, rest] = [randomBytes(FIRST), Buffer.alloc(3 * MIB - FIRST, 1)];
    await upload.patch(0, start);
    const [run] = added();
    await site.sql(
      "create trigger no_save before update on uploads for each row if new.received > old.received then signal sqlstate '45000'; end if",
    );
    await refusal(upload.patch(FIRST, Buffer.alloc(MIB))).finally(() => site.sql("drop trigger no_save"));
    // Of zeros, the ciphertext is the key stream itself.
    const keyStream = readFileSync(run).subarray(MIB, MIB + 32);
    expect(keyStream).toHaveLength(32);

    await upload.patch(FIRST, rest.subarray(0, MIB));
    const underSameNonce = keyStream.map((byte) => byte ^ 1);
    const isRepeated = () => added().some((path) => readFileSync(path).includes(underSameNonce));
    expect([added().length, isRepeated()]).toEqual([2, false]);
    const { fileId } = await upload.patch(FIRST + MIB, rest.subarray(MIB));
    expect(isRepeated()).toBe(false);
    await expectStored(fileId, Buffer.concat([start, rest]));
  });

  test("a lost last answer is had again from HEAD, and nothing is stored twice", async () => {
    const upload = await begin(4);
    const { fileId } = await upload.patch(0, "text");
    expect(await upload.state()).toEqual({ offset: 4, fileId });
    expect(await upload.patch(4, "")).toEqual({ offset: 4, fileId });
    expect(await refusal(upload.patch(0, "text"))).toMatchObject({ status: 409, reason: "UPLOAD_OFFSET_DIFFERS" });
    await upload.end();
    expect((await (await begin(4)).patch(0, "text")).fileId).toBe(fileId);
    await expectStored(fileId, Buffer.from("text"));
  });

  test("neither content nor name is on disk or in the log, and the doctor finds no orphan", async () => {
    const upload = await begin(3 * MIB, { name: "Secret-tender.txt" });
    await upload.patch(0, Buffer.alloc(MIB + 9000, "Confidential rates. "));
    const telltales = ["Confidential rates", "Secret-tender", btoa("Secret-tender.t")];
    const everything = [...contentsUnder(site.dataDir), site.logLines.join()];
    expect(telltales.filter((text) => everything.some((content) => content.includes(text)))).toEqual([]);
    expect(await checkFiles(systemContext(site.runtime))).toMatchObject([{ name: "filesFine" }]);
  });

  test("an upload that has lost a part is ended, and not stored", async () => {
    const upload = await begin(2 * MIB);
    await upload.patch(0, randomBytes(MIB));
    rmSync(added()[0]);
    expect(await refusal(upload.patch(MIB, randomBytes(MIB)))).toMatchObject({ reason: "UPLOAD_INTERRUPTED" });
    await expectNothingKept();
  });
});

describe("the plain route's rules", () => {
  test("names, sizes and rights are judged before a byte is sent", async () => {
    const [viewer, stranger] = [
      await addPerson(site, "OWNER", [["Viewer", atProject()]]),
      await addPerson(site, "CON2"),
    ];
    expect(await refusal(begin(1, { name: "a.exe" }))).toMatchObject({ status: 415, reason: "FILE_TYPE_NOT_ACCEPTED" });
    expect(await refusal(begin(0, { name: "a.pdf" }))).toMatchObject({ status: 415, reason: "FILE_EMPTY" });
    expect((await refusal(begin(1, { name: "../a.txt" }))).fields).toHaveProperty("name");
    expect(await refusal(begin(8 * MIB + 1))).toMatchObject({ status: 413, reason: "FILE_TOO_LARGE" });
    expect(await refusal(begin(1, {}, viewer))).toMatchObject({ status: 403 });
    expect(await refusal(begin(1, {}, stranger))).toMatchObject({ status: 404 });
    expect(await recorded("FILE_REFUSED")).toHaveLength(2);
    await expectNothingKept();
  });

  test("content is judged once 64 KiB have come, however they were cut", async () => {
    const upload = await begin(4 * MIB, { name: "a.pdf" });
    await upload.patch(0, randomBytes(65_535));
    expect(await refusal(upload.patch(65_535, "x"))).toMatchObject({ reason: "FILE_CONTENT_MISMATCH" });
    expect(await recorded("FILE_REFUSED")).toHaveLength(1);
    await expectNothingKept();
  });

  test("a virus is found across two pieces", async () => {
    const upload = await begin(MARKER.length);
    await upload.patch(0, MARKER.slice(0, 9));
    expect(await refusal(upload.patch(9, MARKER.slice(9)))).toMatchObject({ reason: "VIRUS_FOUND" });
    expect(await recorded("VIRUS_FOUND")).toHaveLength(1);
    await expectNothingKept();
  });

  test("an upload ends with the right to make it", async () => {
    const sender = await addPerson(site, "OWNER", [
      ["Document Control", atProject()],
      ["Viewer", atProject()],
    ]);
    const upload = await begin(2 * MIB, {}, sender);
    await upload.patch(0, randomBytes(MIB));
    await admin.mutate("access.revoke", { id: sender.grantIds[0] });
    expect(await refusal(upload.patch(MIB, "x"))).toMatchObject({ status: 403 });
    await expectNothingKept();
  });

  test("a draft stays a draft, and a revision that was overtaken is not added to", async () => {
    await admin.upload(documentId, "one", { revision: "A" });
    const [late, draft] = [await begin(4), await begin(4, { revision: "C", draft: true })];
    await late.patch(0, "la");
    await admin.upload(documentId, "two", { revision: "B" });
    expect(await refusal(late.patch(2, "te"))).toMatchObject({ status: 409, reason: "REVISION_SUPERSEDED" });
    expect(await late.state()).toEqual({ offset: 2, fileId: null });
    await draft.patch(0, "next");
    expect((await admin.query("documents.get", { id: documentId })).revisions).toMatchObject([
      { label: "A", files: [{}] },
      { label: "B", files: [{}] },
      { label: "C", draft: true, files: [{}] },
    ]);
    expect(added()).toHaveLength(3);
  });
});

describe("open uploads", () => {
  test("only the user who began one sees, continues or ends it, from any of their sessions", async () => {
    const upload = await begin(2 * MIB);
    await upload.patch(0, randomBytes(MIB));
    const other = upload.as(await sessionOf(site));
    expect((await other.head()).status).toBe(404);
    for (const call of [() => other.patch(MIB, "x"), other.end])
      expect(await refusal(call())).toMatchObject({ status: 404 });
    expect((await upload.as(site.anonymous).head()).status).toBe(401);

    const own = upload.as(await sessionOf(site, admin.username));
    expect(await own.state()).toEqual({ offset: MIB, fileId: null });
    await own.end();
    await expectNothingKept();
  });

  test("a user has only so many, even if they are begun together", async () => {
    const tries = [];
    for (let round = 0; round < 2; round++) tries.push(...(await Promise.allSettled([1, 2, 3].map(() => begin(1)))));
    expect(tries.flatMap(({ reason }) => reason?.reason ?? [])).toEqual(["TOO_MANY_UPLOADS", "TOO_MANY_UPLOADS"]);
    await tries[0].value.patch(0, "x");
    expect(await (await begin(1)).state()).toEqual({ offset: 0, fileId: null });
  });

  test("one is swept a day after its last byte, and no sooner", async () => {
    let upload = await begin(3 * MIB);
    for (const offset of [0, MIB]) {
      await upload.patch(offset, randomBytes(MIB));
      site.advance(23 * 3600);
      await site.doChores();
      upload = upload.as(await sessionOf(site, admin.username));
      expect(await upload.state()).toMatchObject({ offset: offset + MIB });
    }
    site.advance(3601);
    expect((await upload.as(await sessionOf(site, admin.username)).head()).status).toBe(404);
    await site.doChores();
    await expectNothingKept();
  });
});

describe("the protocol", () => {
  test("its refusals come in the usual shape, and harm nothing", async () => {
    const upload = await begin(4);
    const post = (headers) => admin.fetch("/api/uploads", { method: "POST", headers }).then(stateOf);
    for (const [call, status, reason] of [
      [() => upload.patch(0, "te", { headers: { "tus-resumable": "0.2.2" } }), 412, "TUS_VERSION_NEEDED"],
      [() => upload.patch(0, "te", { headers: { "content-type": "text/plain" } }), 415, "PIECE_EXPECTED"],
      [() => upload.patch(0, "te", { headers: { "content-encoding": "gzip" } }), 415, "PIECE_EXPECTED"],
      [() => upload.patch(-1, "te"), 400, "BAD_TUS_REQUEST"],
      [() => upload.patch(1, "te"), 409, "UPLOAD_OFFSET_DIFFERS"],
      [() => upload.patch(0, "texts"), 413, "UPLOAD_TOO_LONG"],
      [() => upload.patch(0, new Blob(["text", "s"]).stream()), 413, "UPLOAD_TOO_LONG"],
      [() => post({ ...TUS, "upload-defer-length": "1" }), 400, "BAD_TUS_REQUEST"],
      [() => post({ ...TUS, "upload-length": "1" }), 400, "INVALID_INPUT"],
    ])
      expect(await refusal(call())).toMatchObject({ status, reason, requestId: expect.any(String) });
    await expectStored((await upload.patch(0, "text")).fileId, Buffer.from("text"));
  });

  test("CORS lets its headers through for FRONTEND_URL alone", async () => {
    const preflight = await site.anonymous.fetch("/api/uploads", {
      method: "OPTIONS",
      headers: { origin: FRONTEND_URL },
    });
    expect(Object.fromEntries(preflight.headers)).toMatchObject({
      "access-control-allow-headers": expect.stringMatching(/Authorization.*Tus-Resumable.*Upload-Offset/),
      "tus-version": "1.0.0",
      "tus-max-size": String(8 * MIB),
    });
    const post = (origin) =>
      admin.fetch("/api/uploads", {
        method: "POST",
        body: "t",
        headers: { origin, ...PIECE, ...beginning(4, { documentId }) },
      });
    expect(Object.fromEntries((await post(FRONTEND_URL)).headers)).toMatchObject({
      "access-control-allow-origin": FRONTEND_URL,
      "access-control-expose-headers": expect.stringMatching(/Location.*Upload-Offset.*Bollard-File-Id/),
      "upload-expires": expect.stringContaining("GMT"),
    });
    const { headers } = await post("https://other.example");
    expect([...headers.keys()].filter((name) => name.startsWith("access-control-"))).toEqual([]);
  });
});

describe("the typed client", () => {
  const connect = (through) =>
    createClient({
      url: site.url,
      token: admin.headers.authorization.slice("Bearer ".length),
      fetch: (url, init) => through(init, () => fetch(url, { ...init, dispatcher: site.dispatcher })),
    });
  const lose = () => Promise.reject(new Error("Connection lost"));

  test("goes on by itself when the answer to every piece is lost", async () => {
    const body = randomBytes(MIB);
    const client = connect((init, send) => (init.method === "PATCH" ? send().then(lose) : send()));
    const file = await client.uploadResumably(documentId, { name: "แบบ.las", body, retryDelays: [0] });
    expect(file).toEqual({ id: file.id, name: "แบบ.las", size: MIB, sha256: sha256(body) });
    await expectStored(file.id, body);
  });

  test("takes up what an earlier run left, and reports a refusal", async () => {
    const file = { name: "cloud.las", body: randomBytes(2 * MIB), retryDelays: [0] };
    let resume;
    const onBegin = (id) => {
      resume = id;
    };
    const failing = connect((init, send) => (Number(init.headers.get("upload-offset")) > 0 ? lose() : send()));
    await expect(failing.uploadResumably(documentId, { ...file, onBegin })).rejects.toThrow("Connection lost");

    const client = connect((_, send) => send());
    const offsets = [];
    const { id } = await client.uploadResumably(documentId, { ...file, resume, onProgress: (at) => offsets.push(at) });
    expect(offsets[0]).toBe(MIB / 4);
    await expectStored(id, file.body);
    await expect(client.uploadResumably(documentId, { ...file, name: "a.pdf" })).rejects.toMatchObject({
      data: { reason: "FILE_CONTENT_MISMATCH" },
    });
  });
});
