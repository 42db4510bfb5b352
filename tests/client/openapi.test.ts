import { execFile } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { promisify } from "node:util";
import { Validator } from "@seriousme/openapi-schema-validator";
import { afterAll, beforeAll, expect, test } from "vitest";
import { appRouter } from "@/server/entry/root-router";
import { sessionOf } from "@/tests/support/people";
import { ADMIN, layOutProject } from "@/tests/support/scratch";
import { startSite } from "@/tests/support/site";

const NOT_FOR_PROGRAMS = /^(\[\.\.\.unknown\]|auth\/|csp-report|metrics|openapi\.json|pdfjs\/|session\/|trpc\/)/;

let site, document;
beforeAll(async () => {
  site = await startSite();
  await layOutProject(await sessionOf(site));
  document = await (await site.anonymous.fetch("/api/openapi.json")).json();
});
afterAll(() => site.stop());

const operations = () =>
  Object.entries(document.paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({ path, method: method.toUpperCase(), ...operation })),
  );

test("anyone gets valid OpenAPI 3.1, which says nothing of the site", async () => {
  expect(await new Validator().validate(structuredClone(document))).toEqual({ valid: true });
  expect(await new Validator().validate({ ...document, paths: { nowhere: 1 } })).toMatchObject({ valid: false });
  expect(new Set(operations().map(({ operationId }) => operationId)).size).toBe(operations().length);
  expect(JSON.stringify(document)).not.toMatch(/PORT3|localhost/);
});

test("it holds every procedure, and every route that is for programs", () => {
  const routes = readdirSync("app/api", { recursive: true })
    .filter((path) => path.endsWith("route.ts") && !NOT_FOR_PROGRAMS.test(path))
    .map((path) => `/api/${dirname(path).replace("[id]", "{id}")}`);
  const procedures = Object.keys(appRouter._def.procedures).map((name) => `/api/trpc/${name}`);
  expect(Object.keys(document.paths).sort()).toEqual([...routes, ...procedures].sort());
});

test("each operation exists, and turns a stranger away exactly where it says that it needs a token", async () => {
  for (const { path, method, security } of operations().filter(({ path }) => !path.endsWith(".live"))) {
    const { status } = await site.anonymous.fetch(path.replace("{id}", crypto.randomUUID()), { method });
    expect(security ? [200, 400] : [401], `${method} ${path}`).toContain(status);
  }
});

test("a client that is generated from it compiles strictly, does the main job, and reads a refusal", async () => {
  const cwd = join(site.folder, "project");
  mkdirSync(cwd);
  symlinkSync(resolve("node_modules"), join(cwd, "node_modules"));
  const env = {
    PATH: process.env.PATH,
    BOLLARD_URL: site.url,
    BOLLARD_PASSWORD: ADMIN.password,
    NODE_EXTRA_CA_CERTS: join(site.dataDir, "tls/cert.pem"),
  };
  const run = (program, ...args) =>
    promisify(execFile)(program, args, { cwd, env }).catch((error) => expect.fail(error.stdout + error.stderr));
  writeFileSync(join(cwd, "package.json"), '{"type":"module"}');
  writeFileSync(join(cwd, "main.ts"), readFileSync("tests/client/generated-client-user.ts"));
  await run("node_modules/.bin/openapi-typescript", `${site.url}/api/openapi.json`, "-o", "bollard.d.ts");
  await run(
    "node_modules/.bin/tsc",
    "--strict",
    "--skipLibCheck",
    "--module",
    "nodenext",
    "--types",
    "node",
    "main.ts",
  );
  expect(JSON.parse((await run(process.execPath, "main.js")).stdout)).toEqual({
    stranger: "UNAUTHENTICATED",
    stored: "แบบ.bin",
    listed: [["C1-DWG-0001", "B"]],
    downloaded: [
      [0, 255, 254, 10],
      [0, 255, 254, 10],
    ],
    repeated: [409, "ALREADY_EXISTS"],
  });
});
