import { execFile } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { connect } from "node:tls";
import { promisify } from "node:util";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { signedInBrowser } from "@/tests/support/cookie-client";
import { debianProgram } from "@/tests/support/debian-program";
import { addDocument, beginUpload, eventually } from "@/tests/support/files";
import { withMigratedTables } from "@/tests/support/migrated-tables";
import { ADMIN, layOutProject, scratchInstance } from "@/tests/support/scratch";
import { runBollard, serveInstance } from "@/tests/support/server-process";
import { makeCertificate } from "@/tests/support/services";

// Not in the scratch folder of the other tests, which may be memory from which no program can be run.
const folder = mkdtempSync(join(tmpdir().startsWith("/dev/shm") ? "/tmp" : tmpdir(), "bollard-shipping-"));
afterAll(() => rmSync(folder, { recursive: true, force: true }));

/** As from a shell: without what the `npm test` around us says of itself. */
const env = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(npm_(?!config_registry)|INIT_CWD|NODE_ENV|VITEST)/.test(name)),
  ),
  TMPDIR: folder,
};
const run = (cwd, program, ...args) => promisify(execFile)(program, args, { cwd, env });

async function packed() {
  const { stdout } = await run(".", "npm", "pack", "--silent", "--pack-destination", folder);
  const tarball = join(folder, stdout.trim());
  expect((await run(".", "tar", "-tf", tarball)).stdout).not.toMatch(/\.env$|package\/(data|tests|\.next\/cache)\//m);
  return tarball;
}

/** A repository of the files as they are now, committed or not. */
async function repository() {
  const copy = join(folder, "repository");
  const { stdout } = await run(".", "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard");
  for (const path of stdout.split("\0").filter(Boolean)) cpSync(path, join(copy, path));
  await run(
    copy,
    "sh",
    "-c",
    "git init -q && git add -A && git -c user.name=test -c user.email=test@example.com commit -qm test",
  );
  return `git+file://${copy}`;
}

test.each([
  ["a tarball", packed],
  ["a git URL", repository],
])(
  "installed from %s, it does the main job, and its client compiles and runs",
  { timeout: 600_000 },
  async (name, source) => {
    const project = join(folder, name);
    mkdirSync(project);
    writeFileSync(join(project, "package.json"), '{ "type": "module" }');
    await run(project, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", await source());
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
    await run(
      project,
      resolve("node_modules/.bin/tsc"),
      "--strict",
      "--skipLibCheck",
      "--module",
      "nodenext",
      "main.ts",
    );
    const trusting = { cwd: project, env: { ...env, NODE_EXTRA_CA_CERTS: join(server.dataDir, "tls/cert.pem") } };
    expect((await promisify(execFile)(process.execPath, ["main.js"], trusting)).stdout).toBe("admin\n");
  },
);

test("a renewed certificate is served without a restart, and SIGTERM lets an upload finish", async () => {
  const instance = await withMigratedTables(await scratchInstance());
  const { cert, key } = await makeCertificate(join(instance.dataDir, "tls"), 5);
  Object.assign(instance.env, { TLS_CERT_FILE: cert, TLS_KEY_FILE: key, SHUTDOWN_SECONDS: "60" });
  const server = await serveInstance(instance);
  onTestFinished(() => server.stop());
  const admin = await server.signInAsAdmin();
  const findings = async () => (await admin.query("doctor.examine")).findings.map(({ name }) => name);
  expect(await findings()).toEqual(expect.arrayContaining(["certificateExpiring", "certificateUntrusted"]));
  await layOutProject(admin);
  const upload = await beginUpload(server, admin, await addDocument(admin));

  await makeCertificate(join(instance.dataDir, "tls"));
  const protocol = () =>
    new Promise((done) => {
      const socket = connect({ host: "localhost", port: instance.env.PORT, ca: readFileSync(cert) }, () =>
        done(socket.end().getProtocol()),
      ).on("error", () => done("refused"));
    });
  await eventually(protocol).toBe("TLSv1.3");

  server.run.child.kill("SIGTERM");
  await eventually(protocol).toBe("refused");
  upload.send(" and the rest");
  expect((await upload.finish()).size).toBe(24);
  expect(await server.run.exited).toBe(0);
});

test("the firewall rules pass `nft -c`", async ({ skip }) => {
  const nft = await debianProgram("usr/sbin/nft", ["nftables"]);
  // In a network namespace of its own, because even a check needs the right to administer one.
  const check = (file) =>
    promisify(execFile)("unshare", ["-rn", nft.program, "-c", "-f", file], { env: { ...env, ...nft.env } });
  const trivial = join(folder, "trivial.nft");
  writeFileSync(trivial, "table inet t { chain c { ct state invalid drop; }; }\n");
  if (await check(trivial).then(() => false, Boolean)) skip("this kernel gives no nftables to a test");
  await check("deploy/nftables.conf");
});
