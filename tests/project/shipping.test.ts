import { execFile } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { connect } from "node:tls";
import { promisify } from "node:util";
import { expect, onTestFinished, test } from "vitest";
import { debianProgram } from "../support/debian-program";
import { addDocument, beginUpload, eventually } from "../support/files";
import { withMigratedTables } from "../support/migrated-tables";
import { layOutProject, scratchInstance } from "../support/scratch";
import { serveInstance } from "../support/server-process";
import { makeCertificate } from "../support/services";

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
    promisify(execFile)("unshare", ["-rn", nft.program, "-c", "-f", file], { env: { ...process.env, ...nft.env } });
  const folder = mkdtempSync(join(tmpdir(), "bollard-nft-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const trivial = join(folder, "trivial.nft");
  writeFileSync(trivial, "table inet t { chain c { ct state invalid drop; }; }\n");
  if (await check(trivial).then(() => false, Boolean)) skip("this kernel gives no nftables to a test");
  await check("deploy/nftables.conf");
});
