import { execFile } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { promisify } from "node:util";
import { expect, onTestFinished } from "vitest";
import { signedInBrowser } from "../support/cookie-client";
import { addDocument, eventually } from "../support/files";
import { ADMIN, layOutProject, scratchInstance } from "../support/scratch";
import { runBollard, serveInstance } from "../support/server-process";
import { env, install, newProject, run } from "./workspace";

/** Installs Bollard into an empty project, does the main job with it, and compiles and runs a user of its client. */
export async function expectToInstallAndWork(source) {
  const project = newProject("project");
  await install(project, source);
  const installed = [[join(project, "node_modules/.bin/bollard")], project];
  // Beside package.json, where `npm start` keeps it and Next looks for one of its own.
  const instance = await scratchInstance({ ENV_FILE: join(project, "node_modules/bollard/.env") });
  const server = await serveInstance(instance, ...installed);
  onTestFinished(() => server.stop());

  const admin = await server.signInAsAdmin();
  await layOutProject(admin);
  const pdf = readFileSync("tests/fixtures/register/files/letter-0001.pdf");
  const { id } = await admin.upload(await addDocument(admin), pdf, { name: "letter.pdf" });
  const rotation = await runBollard(["keys", "rotate"], instance.env, ...installed);
  expect(rotation.code, rotation.stderr).toBe(0);
  expect(await admin.download(id)).toEqual(pdf);
  await eventually(() => admin.all("documents.list", { query: "ระบายน้ำ" })).toHaveLength(1);
  expect(await admin.all("audit.list", { action: "FILE_DOWNLOADED" })).toHaveLength(1);
  const browser = await signedInBrowser(server, ADMIN);
  const page = await browser.visit("/documents");
  const { version } = JSON.parse(readFileSync("node_modules/pdfjs-dist/package.json", "utf8"));
  for (const path of [
    /\/_next\/static\/[^"]+\.js/.exec(page.text)[0],
    `/api/pdfjs/${version}/legacy/build/pdf.worker.min.mjs`,
    "/admin/audit",
  ])
    expect((await browser.visit(path)).status, path).toBe(200);

  writeFileSync(
    join(project, "main.ts"),
    `import { createClient } from "bollard";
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
