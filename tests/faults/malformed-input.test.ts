import { readdirSync } from "node:fs";
import { dirname } from "node:path";
import fc from "fast-check";
import { afterAll, beforeAll, beforeEach, expect, test } from "vitest";
import { z } from "zod";
import { appRouter } from "@/server/entry/root-router";
import { exportQuery } from "@/server/features/audit/export-records";
import { verifyExport } from "@/server/features/audit/proof/verify-export";
import { documentQuery } from "@/server/features/documents/schemas";
import { ACCESS, REFRESH } from "@/tests/support/cookie-client";
import { anyText, runs, spoiledBytes, spoiledText, spoiledValue } from "@/tests/support/faults/malformed";
import { inputsFor } from "@/tests/support/faults/schema-inputs";
import { addDocument } from "@/tests/support/files";
import { fixture, makePdf } from "@/tests/support/made-pdfs";
import { fileLetter, send } from "@/tests/support/parties";
import { addPerson, atProject, sessionOf } from "@/tests/support/people";
import { layOutProject, PASSWORD } from "@/tests/support/scratch";
import { startSite } from "@/tests/support/site";
import { beginning, beginTus, PIECE } from "@/tests/support/tus";

const PATIENCE_MS = 30_000;
const PDF = makePdf([{ text: "Quay" }]);

let site;
let known;
let documentId;
let fileId;
let uploadId;
const statuses = [];
beforeAll(async () => {
  site = await startSite({ ACCEPTED_FILE_TYPES: "", SIGN_IN_FAILURES_PER_ADDRESS: "1000000" });
  const admin = await sessionOf(site);
  await layOutProject(admin);
  const member = await addPerson(site, "OWNER", [["Viewer", atProject()]], "member");
  const organizations = ["OWNER", "CON1"];
  known = {
    ...Object.fromEntries(
      ["organization", "owner", "originator", "recipient", "recipients", "parties"].map((name) => [
        name,
        organizations,
      ]),
    ),
    id: [undefined, undefined, await addDocument(admin), ...member.grantIds],
    code: ["NEW1", "NEW2", "CON2", "PORT3", "C2", "123456"],
    project: ["PORT3"],
    contract: ["C1"],
    username: ["member", "member", "newcomer"],
    role: ["Viewer", "Editor"],
    email: ["someone@example.com"],
    password: [PASSWORD],
    from: ["2020-01-01"],
    to: ["2040-01-01"],
  };
});
afterAll(() => site.stop());

// Some inputs are valid. What they archive or delete must not turn every later request into an early refusal.
beforeEach(async () => {
  for (const table of ["organizations", "projects", "contracts"])
    await site.arrange(`update ${table} set archived_at = null`);
  if ((await site.sql("select 1 from documents where id = ? and trashed_at is null", [documentId ?? ""])).length)
    return;
  const admin = await sessionOf(site);
  documentId = await addDocument(admin, { contract: "C1", recipients: ["CON1"] });
  fileId = (await admin.upload(documentId, PDF, { name: "plan.pdf" })).id;
  uploadId = (await beginTus(admin, 2 ** 20, { documentId, name: "plan.pdf" })).id;
  known.id.fill(documentId, 0, 2);
  known.documents = [documentId];
});

/** Says what was wrong with the answer, if anything. An error in a stream of events comes under status 200. */
async function faultOf(client, path, init = {}) {
  const logged = site.logLines.length;
  try {
    const response = await client.fetch(path, { ...init, signal: AbortSignal.timeout(PATIENCE_MS) });
    statuses.push(response.status);
    if (response.headers.get("content-type")?.includes("event-stream")) {
      for await (const chunk of response.body.pipeThrough(new TextDecoderStream()))
        if (/^data: ./m.test(chunk.replace(/event: connected\n.*/, ""))) break;
    } else await response.arrayBuffer();
    const errors = site.logLines.slice(logged).filter((line) => line.includes('"operation failed"'));
    if (response.status >= 500 || errors.length > 0) return `${response.status} ${errors.join().slice(0, 700)}`;
    return undefined;
  } catch (error) {
    return `no whole answer: ${error.cause ?? error}`;
  }
}

/** Every fault is listed, unshrunk: a call changes the site, so a second try would not be the same case. */
async function faultsOf(requests, count) {
  const faults = [];
  for (const [client, share] of [
    [await sessionOf(site), count],
    [site.anonymous, Math.ceil(count / 4)],
  ]) {
    for (const [path, init] of fc.sample(requests, runs(share, `${expect.getState().currentTestName} ${share}`))) {
      const fault = await faultOf(client, path, init);
      const sent = JSON.stringify({ ...init, body: String(init?.body ?? "").slice(0, 400) });
      if (fault) faults.push(`${path.slice(0, 400)} ${sent}: ${fault}`);
    }
  }
  return faults.slice(0, 5);
}

const wellFormed = (text) => Buffer.from(String(text)).toString();
const inPath = (text) => encodeURIComponent(wellFormed(text));
const headerText = (...samples) =>
  spoiledText(...samples).map((text) => Buffer.from(text.replace(/\p{Cc}/gu, "").slice(0, 1000)).toString("latin1"));
const asFields = (input) =>
  new URLSearchParams(
    Object.entries(input ?? {})
      .filter(([, value]) => value !== undefined)
      .map(([name, value]) => [name, typeof value === "string" ? value.slice(0, 600) : JSON.stringify(value)]),
  );
const fieldsFor = (schema) => inputsFor(schema, known).map(asFields);
const sometimes = (headers) => fc.record(headers, { requiredKeys: [] });
const post = (body, headers) => ({ method: "POST", body, headers: { "content-type": "application/json", ...headers } });

test.each(Object.entries(appRouter._def.procedures))("%s answers malformed input", async (path, { _def }) => {
  const requests = inputsFor(_def.inputs[0], known)
    .map((input) => JSON.stringify(input))
    .map((json) =>
      _def.type === "mutation"
        ? [`/api/trpc/${path}`, post(json)]
        : [`/api/trpc/${path}${json === undefined ? "" : `?input=${inPath(json)}`}`],
    )
    // Node refuses a longer address before Bollard sees it.
    .filter(([address]) => address.length < 15_000);
  // A wrong password costs a hash, and a subscription waits for its first batch.
  const isSlow = _def.type === "subscription" || /^auth\.(login|confirm|totp.begin|passkeys.begin|change)/.test(path);
  expect(await faultsOf(requests, isSlow || !_def.inputs[0] ? 2 : 8)).toEqual([]);
});

const idNear = (id) => fc.oneof({ arbitrary: fc.constant(id), weight: 5 }, spoiledText(id).map(inPath));
const get = (path, schema) => fieldsFor(schema).map((fields) => [`/api/${path}?${fields}`]);
const unlisted = (path) => spoiledText(path).map((text) => text.slice(0, 600).split("/").map(inPath).join("/"));
const format = z.enum(["csv", "xlsx"]);
const importOptions = () =>
  fc.oneof(fc.constant("dryRun=true"), fieldsFor(z.object({ dryRun: z.boolean(), encoding: z.string().optional() })));
const cookies = () => headerText(`${ACCESS}=eyJhbGciOiJIUzI1NiJ9.e30.AAAA; ${REFRESH}=eyJhbGciOiJIUzI1NiJ9.e30.AAAA`);

const download = (suffix) =>
  fc
    .tuple(idNear(fileId), sometimes({ range: headerText("bytes=0-99", "bytes=-5,7-"), "if-range": headerText('"a"') }))
    .map(([id, headers]) => [`/api/files/${id}${suffix}`, { headers }]);

async function ofTransmittal(part) {
  const admin = await sessionOf(site);
  const { id } = await send(admin, [await fileLetter(admin)], { to: ["CON1"] });
  return idNear(id).map((near) => [`/api/transmittals/${near}/${part}`]);
}

/** Requests for each folder of app/api. */
const routes = {
  "[...unknown]": () => unlisted("no/such").map((path) => [`/api/x${path}`]),
  "auth/[...nextauth]": () =>
    fc
      .tuple(
        fc.constantFrom("callback/credentials", "callback/sso", "signin/sso", "signin", "signout", "session", "error"),
        fc.constantFrom("GET", "POST"),
        fieldsFor(
          z.object({ csrfToken: z.string(), username: z.string(), passkey: z.string(), callbackUrl: z.string() }),
        ),
        sometimes({ cookie: cookies(), "content-type": headerText("application/json") }),
      )
      .map(([action, method, fields, headers]) => [
        `/api/auth/${action}?${fields}`,
        { method, body: method === "POST" ? fields : undefined, headers: { origin: site.url, ...headers } },
      ]),
  "csp-report": () =>
    spoiledBytes('{"csp-report":{"effective-directive":"img-src","blocked-uri":"https://a.example/b"}}').map((json) => [
      "/api/csp-report",
      post(json),
    ]),
  "documents/[id]/files": () =>
    fc
      .tuple(
        idNear(documentId),
        fieldsFor(z.object({ revision: z.string().max(20).optional() })),
        fc.oneof(fc.constant("plan.pdf"), spoiledText("แบบ.pdf", "a.dxf", "a.xlsx")),
        spoiledBytes(PDF),
        sometimes({ "content-digest": headerText("sha-256=:AAAA:"), "bollard-file-name": headerText("%E0%B9%81.pdf") }),
      )
      .map(([id, fields, name, body, headers]) => [
        `/api/documents/${id}/files?name=${inPath(name.slice(0, 600))}&${fields}`,
        post(body, headers),
      ]),
  uploads: () =>
    fc
      .tuple(
        spoiledText("แบบ.pdf"),
        spoiledBytes(PDF),
        sometimes({ "upload-length": headerText("9"), "upload-metadata": headerText("name YS5wZGY=,draft") }),
      )
      .map(([name, body, headers]) => [
        "/api/uploads",
        post(body, { ...PIECE, ...beginning(body.length, { documentId, name: name.slice(0, 600) }), ...headers }),
      ]),
  "uploads/[id]": () =>
    fc
      .tuple(
        idNear(uploadId),
        spoiledBytes(PDF),
        sometimes({ "upload-offset": headerText("0"), "upload-length": headerText("9") }),
      )
      .map(([id, body, headers]) => [
        `/api/uploads/${id}`,
        { method: "PATCH", body, headers: { ...PIECE, "upload-offset": "0", ...headers } },
      ]),
  "exports/access-review": () =>
    get("exports/access-review", z.object({ level: z.literal("project"), project: z.string(), format })),
  "exports/audit": () => get("exports/audit", exportQuery),
  "exports/files": () => get("exports/files", documentQuery.partial().extend({ documents: z.string().optional() })),
  "exports/register": () => get("exports/register", documentQuery.extend({ format })),
  "files/[id]": () => download(""),
  "transmittals/[id]/files": () => ofTransmittal("files"),
  "transmittals/[id]/receipt": () => ofTransmittal("receipt"),
  "files/[id]/preview": () => download("/preview"),
  health: () =>
    sometimes({
      "x-forwarded-for": headerText("203.0.113.7:51000, [2001:db8::1]:443"),
      "accept-language": headerText("th-TH,th;q=0.9"),
      origin: headerText(site.url),
      cookie: cookies(),
    }).map((headers) => ["/api/health", { headers }]),
  "imports/register": () =>
    fc
      .tuple(
        importOptions(),
        spoiledBytes(fixture("register/register.csv"), fixture("register/register-thai-windows-874.csv")),
        fc.oneof(fc.constant([]), spoiledValue([{ path: "letter-0001.pdf", size: 1 }])),
      )
      .map(([options, table, files]) => {
        const body = new FormData();
        body.set("table", new Blob([table]));
        body.set("files", JSON.stringify(files));
        return [`/api/imports/register?${options}`, { method: "POST", body }];
      }),
  "imports/users": () =>
    fc
      .tuple(importOptions(), spoiledBytes(fixture("register/users.csv")))
      .map(([options, table]) => [`/api/imports/users?${options}`, post(table)]),
  metrics: () => headerText("Bearer token").map((authorization) => ["/api/metrics", { headers: { authorization } }]),
  "openapi.json": () => headerText("application/json").map((accept) => ["/api/openapi.json", { headers: { accept } }]),
  "pdfjs/[...path]": () => unlisted("cmaps/78-H.bcmap").map((path) => [`/api/pdfjs/${path}`]),
  "session/refresh": () =>
    fc
      .tuple(cookies(), headerText("Mozilla/5.0 (X11; Linux x86_64)"))
      .map(([cookie, agent]) => ["/api/session/refresh", post("", { cookie, origin: site.url, "user-agent": agent })]),
  "session/resume": () =>
    fc
      .tuple(spoiledText("/documents?query=a"), cookies())
      .map(([next, cookie]) => [`/api/session/resume?next=${inPath(next.slice(0, 600))}`, { headers: { cookie } }]),
  "trpc/[trpc]": () =>
    fc.oneof(
      unlisted("auth.me,documents.list").map((path) => [`/api/trpc/${path}?batch=1&input={}`]),
      spoiledText('{"0":{"limit":1}}').map((json) => [
        `/api/trpc/documents.list?batch=1&input=${inPath(json.slice(0, 600))}`,
      ]),
      spoiledBytes('{"0":{"code":"A1","name":"A"}}').map((json) => [
        "/api/trpc/organizations.create?batch=1",
        post(json),
      ]),
      anyText.map((text) => [`/api/trpc/auth.me?connectionParams=${inPath(text.slice(0, 600))}`]),
      headerText("Bearer eyJhbGciOiJIUzI1NiJ9.e30.AAAA").map((authorization) => [
        "/api/trpc/auth.me",
        { headers: { authorization } },
      ]),
    ),
};

const routeFolders = readdirSync("app/api", { recursive: true })
  .filter((path) => /(^|\/)route\.[jt]sx?$/.test(path))
  .map(dirname);

test.each(routeFolders)("/api/%s answers malformed requests", async (folder) => {
  expect(routes, "A new route needs requests of its own here").toHaveProperty([folder]);
  expect(await faultsOf(await routes[folder](), 8)).toEqual([]);
});

test("a good share of those requests got past validation, and a good share did not", () => {
  const shareOf = (status) => statuses.filter((each) => each === status).length / statuses.length;
  expect(Math.min(shareOf(200), shareOf(400))).toBeGreaterThan(0.05);
});

test("a spoiled export of the audit log gets a verdict, and it is bad", async () => {
  const admin = await sessionOf(site);
  const exported = await admin.fetch("/api/exports/audit?format=signed&action=PROJECT_CREATED");
  const lines = (await exported.text()).trimEnd().split("\n");
  const verify = (given) => verifyExport(given, site.runtime.auditKeys.publicKey);
  expect(await verify(lines)).toMatchObject({ ok: true });
  const spoiled = lines.map((line, at) =>
    fc
      .oneof(
        spoiledText(line),
        spoiledValue(JSON.parse(line)).map((value) => JSON.stringify(value) ?? ""),
      )
      .filter((text) => text !== line)
      .map((text) => [at, text]),
  );
  await fc.assert(
    fc.asyncProperty(fc.oneof(...spoiled), async ([at, text]) => {
      const { ok } = await verify(lines.with(at, text));
      // The last line holds the signature, and so is not under it.
      if (at < lines.length - 1) expect(ok).toBe(false);
    }),
    runs(100),
  );
});
