import { execFile } from "node:child_process";
import { generateKeyPairSync } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { afterAll, beforeAll, expect, test } from "vitest";
import { sha256 } from "@/tests/support/files";
import { fileLetter, gatherParties, send } from "@/tests/support/parties";
import { runBollard } from "@/tests/support/server-process";
import { startSite } from "@/tests/support/site";
import { unzip } from "@/tests/support/zip";

let site, cons, con1;
beforeAll(async () => {
  site = await startSite();
  ({ cons, con1 } = await gatherParties(site));
});
afterAll(() => site.stop());

let sent, jws, publicKey, folder;
const verify = (file, ...more) =>
  runBollard(["verify-receipt", join(folder, file), `--public-key=${publicKey}`, ...more], {
    DATA_DIR: join(folder, "none"),
  });

beforeAll(async () => {
  const letter = await fileLetter(con1, { title: "ขอขยายเวลา" });
  await con1.upload(letter.id, "the same name", { name: "letter.txt" });
  sent = await send(con1, [letter], { to: ["CONS"] });
  const { manifestHash } = await cons.query("transmittals.get", { id: sent.id });
  await cons.mutate("transmittals.acknowledge", { id: sent.id, manifestHash });
  await cons.mutate("transmittals.answerRest", { id: sent.id, code: "rejected", comment: "Late" });
  jws = await (await con1.fetch(`/api/transmittals/${sent.id}/receipt`)).text();
  ({ publicKey } = JSON.parse((await runBollard(["audit", "checkpoint"], site.env)).stdout));
  folder = join(site.folder, "received");
  for (const [path, bytes] of Object.entries(
    await unzip(await (await cons.fetch(`/api/transmittals/${sent.id}/files`)).arrayBuffer()),
  )) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), bytes);
  }
});

test("the manual's few lines verify a receipt with jose alone", async () => {
  const [, code] = /```js\n(.*?)```/s.exec(readFileSync("docs/security/receipts.md", "utf8"));
  const run = (key) =>
    promisify(execFile)(process.execPath, [
      "--input-type=module",
      "-e",
      code,
      "--",
      join(folder, `${sent.number} receipt.jws`),
      key,
    ]);
  expect(JSON.parse((await run(publicKey)).stdout)).toMatchObject({
    format: "bollard-transmittal-receipt/1",
    site: site.url,
    number: sent.number,
    from: "CON1",
    to: ["CONS"],
    items: [{ title: "ขอขยายเวลา", files: [{ sha256: sha256("Stop work") }, {}] }],
    acknowledgements: [{ organization: "CONS" }],
    answers: [{ organization: "CONS", code: "rejected", comment: "Late" }],
    checkpoint: { publicKey },
  });
  await expect(run(generateKeyPairSync("ed25519").publicKey.export({ format: "jwk" }).x)).rejects.toThrow(
    "signature verification failed",
  );
});

test("the manifest's hash is that of the receipt's own fields, as the manual says", () => {
  const payload = JSON.parse(Buffer.from(jws.split(".")[1], "base64url"));
  const names = Object.keys(payload);
  const manifest = Object.fromEntries(
    names.slice(names.indexOf("id"), names.indexOf("manifestHash")).map((name) => [name, payload[name]]),
  );
  expect(sha256(JSON.stringify(manifest))).toBe(payload.manifestHash);
});

test("the command needs no instance, reads a receipt that mail has wrapped, and refuses a changed one", async () => {
  writeFileSync(join(folder, "wrapped"), `\ufeff${jws.replace(/.{76}/g, "$&\r\n")}\r\n`);
  expect(await verify("wrapped")).toMatchObject({ code: 0, stdout: expect.stringContaining("CONS acknowledged") });
  const [header, payload, signature] = jws.split(".");
  const forged = Buffer.from(Buffer.from(payload, "base64url").toString().replace("rejected", "approved")).toString(
    "base64url",
  );
  writeFileSync(join(folder, "forged"), [header, forged, signature].join("."));
  expect(await verify("forged")).toMatchObject({ code: 1, stdout: expect.stringContaining("was changed") });
  expect(existsSync(join(folder, "none"))).toBe(false);
});

test("with --files it says which files match", async () => {
  const statuses = async () => {
    const { code, stdout } = await verify(`${sent.number} receipt.jws`, "--files", folder, "--json");
    return { code, files: JSON.parse(stdout).files };
  };
  const whole = await statuses();
  expect(whole).toMatchObject({ code: 0, files: [{ status: "matches" }, { status: "matches" }] });
  writeFileSync(join(folder, whole.files[0].path), "Carry on");
  expect(await statuses()).toMatchObject({ code: 1, files: [{ status: "differs" }, { status: "matches" }] });
});
