import { execFile } from "node:child_process";
import { readFileSync, statSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { promisify } from "node:util";
import { expect, onTestFinished } from "vitest";
import { signedInBrowser } from "../support/cookie-client";
import { addDocument, eventually } from "../support/files";
import { asPng, slipSaying } from "../support/made-scans";
import { ADMIN, addUser, layOutProject, PASSWORD, scratchInstance } from "../support/scratch";
import { runBollard, serveInstance } from "../support/server-process";
import { differencesFromLock } from "./installed-tree";
import { ordinaryUserOwning } from "./ordinary-user";
import { env, run } from "./workspace";

/** Does the main job with the Bollard that is installed in a project, as a user who is not root. Returns its server. */
export async function expectToWork(project, settings) {
  expect(differencesFromLock(project)).toEqual([]);
  const instance = await scratchInstance({ OCR: "true", OCR_NICENESS: "0", ...settings });
  const installed = [
    [...(await ordinaryUserOwning(instance.folder)), join(project, "node_modules/.bin/bollard")],
    project,
  ];
  const server = await serveInstance(instance, ...installed);
  onTestFinished(() => server.stop());
  expect(statSync(instance.env.ENV_FILE).uid).not.toBe(0);

  const admin = await server.signInAsAdmin();
  await layOutProject(admin);
  const pdf = readFileSync("tests/fixtures/register/files/letter-0001.pdf");
  const { id } = await admin.upload(await addDocument(admin), pdf, { name: "letter.pdf" });
  const rotation = await runBollard(["keys", "rotate"], instance.env, ...installed);
  expect(rotation.code, rotation.stderr).toBe(0);
  expect(await admin.download(id)).toEqual(pdf);
  await eventually(() => admin.all("documents.list", { query: "ระบายน้ำ" })).toHaveLength(1);
  expect(await admin.all("audit.list", { action: "FILE_DOWNLOADED" })).toHaveLength(1);
  await expectToFindAndSendAScan(server, admin);
  const browser = await signedInBrowser(server, ADMIN);
  const page = await browser.visit("/documents");
  const { version } = JSON.parse(readFileSync("node_modules/pdfjs-dist/package.json", "utf8"));
  for (const path of [
    /\/_next\/static\/[^"]+\.js/.exec(page.text)[0],
    `/api/pdfjs/${version}/legacy/build/pdf.worker.min.mjs`,
    "/admin/audit",
  ])
    expect((await browser.visit(path)).status, path).toBe(200);
  await expectClientToWork(project, "bollard", server);
  return server;
}

async function expectToFindAndSendAScan(server, admin) {
  const place = { project: "PORT3", contract: "C1" };
  await addUser(admin, "clerk", { organization: "CON1" });
  await admin.mutate("access.grant", {
    username: "clerk",
    role: "Document Control",
    scope: { level: "contract", ...place },
  });
  const clerk = await server.anonymous.signIn("clerk", PASSWORD);
  const documentId = await addDocument(clerk, place);
  const scan = await clerk.upload(documentId, asPng(await slipSaying("Caisson")), { name: "scan.png" });
  await expect
    .poll(() => clerk.all("documents.list", { query: "caisson" }), { timeout: 180_000, interval: 200 })
    .toMatchObject([{ id: documentId }]);

  const draft = { ...place, subject: "Survey", purpose: "review", to: ["OWNER"], items: [{ documentId }] };
  const { id } = await clerk.mutate("transmittals.create", draft);
  await clerk.mutate("transmittals.issue", { id });
  expect(await clerk.query("transmittals.get", { id })).toMatchObject({
    state: "issued",
    items: [{ files: [{ sha256: scan.sha256 }] }],
  });
}

/** Compiles and runs a program that imports the client from this package. */
export async function expectClientToWork(project, name, server) {
  writeFileSync(
    join(project, "main.ts"),
    `import { createClient } from "${name}";
  const client = createClient({ url: "${server.url}", ...${JSON.stringify(ADMIN)} });
  const username: string = (await client.auth.me.query()).username;
  // @ts-expect-error
  () => client.documents.get.query({ id: 1 });
  console.log(username);`,
  );
  await run(project, resolve("node_modules/.bin/tsc"), "--strict", "--skipLibCheck", "--module", "nodenext", "main.ts");
  const trusting = { cwd: project, env: { ...env, NODE_EXTRA_CA_CERTS: join(server.dataDir, "tls/cert.pem") } };
  expect((await promisify(execFile)(process.execPath, ["main.js"], trusting)).stdout).toBe("admin\n");
}
