import { execFile } from "node:child_process";
import { randomBytes } from "node:crypto";
import { copyFileSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { Readable } from "node:stream";
import { promisify } from "node:util";
import { build } from "esbuild";
import { fetch } from "undici";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { createClient, isBollardError, reasonOf } from "@/client/index";
import { debianProgram } from "@/tests/support/debian-program";
import { MIB, sha256 } from "@/tests/support/files";
import { inDays, sessionOf } from "@/tests/support/people";
import { ADMIN, layOutProject } from "@/tests/support/scratch";
import { startSite } from "@/tests/support/site";

const run = promisify(execFile);
let site, admin, token;
const connect = (credentials) =>
  createClient({
    url: `${site.url}/`,
    fetch: (url, init) => fetch(url, { ...init, dispatcher: site.dispatcher }),
    ...credentials,
  });

beforeAll(async () => {
  site = await startSite();
  admin = await sessionOf(site);
  await layOutProject(admin);
  ({ token } = await admin.mutate("tokens.create", {
    name: "docs",
    permissions: (await admin.query("auth.me")).permissions,
    expiresAt: inDays(site, 30),
  }));
});
afterAll(() => site.stop());

const MISUSES = [
  "bollard.documents.create.mutate({ project: 1 })",
  "(await bollard.auth.me.query()).password",
  "bollard.paginate(bollard.access.candidates)",
  "bollard.paginate(bollard.documents.list, { colour: 1 })",
  "{ for await (const item of bollard.paginate(bollard.documents.list)) item.colour }",
  'reasonOf(null) === "NO_SUCH_REASON"',
  'createClient({ url, username: "admin" })',
];

describe("the examples in the docs", () => {
  const blocks = (language) =>
    [
      ...readFileSync("docs/developers/api.md", "utf8").matchAll(new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, "gs")),
    ].map(([, code]) => code);
  let cwd, env;
  beforeAll(() => {
    cwd = join(site.folder, "project");
    mkdirSync(join(cwd, "node_modules"), { recursive: true });
    symlinkSync(resolve("."), join(cwd, "node_modules/bollard"));
    symlinkSync(resolve("node_modules/@types"), join(cwd, "node_modules/@types"));
    copyFileSync("tests/fixtures/register/files/rfa-0001-A.pdf", join(cwd, "drawing.pdf"));
    const ca = join(site.dataDir, "tls/cert.pem");
    env = {
      PATH: process.env.PATH,
      BOLLARD_URL: site.url,
      BOLLARD_TOKEN: token,
      BOLLARD_PASSWORD: ADMIN.password,
      NODE_EXTRA_CA_CERTS: ca,
      CURL_CA_BUNDLE: ca,
    };
  });

  test("in TypeScript compile strictly and run", async () => {
    writeFileSync(
      join(cwd, "example.mts"),
      [...blocks("ts"), ...MISUSES.map((line) => `// @ts-expect-error\nasync () => ${line};`)].join("\n"),
    );
    await run(
      resolve("node_modules/.bin/tsc"),
      ["--strict", "--skipLibCheck", "--module", "nodenext", "--types", "node", "example.mts"],
      { cwd },
    );
    const { stdout } = await run(process.execPath, ["example.mjs"], { cwd, env });
    expect(stdout.split("\n")).toEqual(["C1-DWG-0001 A", "That number is taken.", "admin", ""]);
    expect(readFileSync(join(cwd, "copy.pdf"))).toEqual(readFileSync(join(cwd, "drawing.pdf")));
  });

  test("with curl run", async () => {
    const curl = await debianProgram("usr/bin/curl", ["curl"]);
    const path = `${dirname(curl.program)}:${env.PATH}`;
    const { stdout } = await run("sh", ["-ec", blocks("sh").join("\n")], {
      cwd,
      env: { ...env, ...curl.env, PATH: path },
    });
    expect(stdout).toContain('"number":"C1-LET-0001"');
    expect(stdout).toContain('"action":"FILE_DOWNLOADED"');
    expect(stdout).toContain('"refreshToken"');
    expect(readFileSync(join(cwd, "letter.pdf"))).toEqual(readFileSync(join(cwd, "drawing.pdf")));
  });
});

test("the client holds no code but its own and tRPC's", async () => {
  const { metafile } = await build({
    entryPoints: ["dist/client/index.js"],
    bundle: true,
    write: false,
    metafile: true,
    platform: "browser",
  });
  expect(Object.keys(metafile.inputs).filter((path) => !/^(dist\/client|node_modules\/@trpc)\//.test(path))).toEqual(
    [],
  );
});

test("files stream both ways, lists page by themselves, and refusals carry their reason", async () => {
  const client = connect({ token });
  const ids = [];
  for (const number of "12345")
    ids.push((await client.documents.create.mutate({ project: "PORT3", number, title: "Pile", type: "PAGED" })).id);
  const listed = await Readable.from(client.paginate(client.documents.list, { type: "PAGED", limit: 2 })).toArray();
  expect(listed.map(({ id }) => id)).toEqual(ids.toReversed());
  const { nextCursor: cursor } = await client.documents.list.query({ type: "PAGED", limit: 2 });
  const rest = client.paginate(client.documents.list, { type: "PAGED", limit: 2, cursor });
  expect(await Readable.from(rest).toArray()).toEqual(listed.slice(2));
  const chunks = Array.from({ length: 3 }, () => randomBytes(MIB));
  const file = await client.upload(ids[0], { name: "แบบ & (A).txt", body: Readable.from(chunks) });
  expect(file).toMatchObject({ name: "แบบ & (A).txt", sha256: sha256(Buffer.concat(chunks)) });
  const part = await client.download(file.id, { range: { start: MIB, end: 2 * MIB - 1 } });
  expect(Buffer.from(await part.arrayBuffer()).equals(chunks[1])).toBe(true);
  expect(await client.download(ids[0]).catch(reasonOf)).toBe("NOT_FOUND");
  expect(await client.upload(ids[0], { name: "a/b", body: "x" }).catch(reasonOf)).toBe("INVALID_INPUT");
  expect(await client.upload(file.id, { name: "a.txt", body: Readable.from(chunks) }).catch(reasonOf)).toBe(
    "NOT_FOUND",
  );
  const unanswered = await client.download(file.id, { signal: AbortSignal.abort() }).catch((error) => error);
  expect([isBollardError(unanswered), reasonOf(unanswered)]).toEqual([true, undefined]);
  expect(await connect({ token: "wrong" }).auth.me.query().catch(reasonOf)).toBe("UNAUTHENTICATED");
});

test("with a password it signs in once, refreshes and confirms once for many calls, and signs in again when the session is over", async () => {
  const count = async (action) => (await site.sql("select 1 from audit_logs where action = ?", [action])).length;
  const before = await count("LOGIN_SUCCESS");
  const client = connect(ADMIN);
  const many = () => Promise.all(Array.from({ length: 5 }, () => client.auth.me.query()));
  await many();
  site.advance(16 * 60);
  await many();
  expect([await count("LOGIN_SUCCESS"), await count("TOKEN_REFRESHED")]).toEqual([before + 1, 1]);
  const makeToken = (name) =>
    client.tokens.create.mutate({ name, permissions: ["document.read"], expiresAt: inDays(site, 1) });
  await Promise.all(["first", "second"].map(makeToken));
  expect([await count("API_TOKEN_CREATED"), await count("IDENTITY_CONFIRMED")]).toEqual([3, 1]);
  site.advance(8 * 86_400);
  await many();
  expect(await count("LOGIN_SUCCESS")).toBe(before + 2);
  expect(
    await connect({ ...ADMIN, password: "wrong" })
      .auth.me.query()
      .catch(reasonOf),
  ).toBe("INVALID_CREDENTIALS");
});
