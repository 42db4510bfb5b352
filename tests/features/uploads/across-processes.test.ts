import { randomBytes } from "node:crypto";
import { mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { addDocument, eventually, MIB, sha256, storedPaths } from "@/tests/support/files";
import { withMigratedTables } from "@/tests/support/migrated-tables";
import { freePort, layOutProject, scratchInstance } from "@/tests/support/scratch";
import { lacksS3, startS3 } from "@/tests/support/seaweedfs";
import { runBollard, serveBriefly } from "@/tests/support/server-process";
import { beginTus } from "@/tests/support/tus";

async function start(settings) {
  const instance = await withMigratedTables(await scratchInstance(settings));
  const server = await serveBriefly(instance);
  onTestFinished(server.stop);
  const admin = await server.signInAsAdmin();
  await layOutProject(admin);
  return { instance, server, admin, documentId: await addDocument(admin) };
}

test("an upload outlives SIGKILL in the middle of a long request, and the retiring of the master key", async () => {
  const { instance, server, admin, documentId } = await start();
  const bytes = randomBytes(70 * MIB);
  const upload = await beginTus(admin, bytes.length, { documentId, name: "cloud.las" });
  upload.stall(0, bytes.subarray(0, 68 * MIB));
  await eventually(() => statSync(storedPaths(server)[0]).size).toBeGreaterThanOrEqual(67 * MIB);
  expect(await runBollard(["keys", "rotate"], instance.env)).toMatchObject({ code: 0 });
  // Not by `signal`, which closes the connection first, and so lets the server save what it has.
  process.kill(-server.run.child.pid, "SIGKILL");
  await server.run.exited;
  const { ENV_FILE } = instance.env;
  writeFileSync(ENV_FILE, readFileSync(ENV_FILE, "utf8").replace(/^ENCRYPTION_KEY_PREVIOUS=.*$/m, ""));

  const restarted = await serveBriefly(instance);
  onTestFinished(() => restarted.signal("SIGTERM"));
  const again = await restarted.signInAsAdmin();
  const { offset } = await upload.as(again).state();
  expect(Math.floor(offset / MIB)).toBe(64);
  const { fileId } = await upload.as(again).patch(offset, bytes.subarray(offset));
  expect(sha256(await again.download(fileId))).toBe(sha256(bytes));
  expect(storedPaths(server)).toHaveLength(1);
}, 90_000);

test.skipIf(lacksS3)(
  "two processes take turns at one upload in S3, and of two pieces for one place they store one",
  async () => {
    const folder = mkdtempSync(join(tmpdir(), "bollard-s3-"));
    const s3 = await startS3(folder);
    onTestFinished(() => rmSync(folder, { recursive: true }));
    onTestFinished(s3.stop);
    const { instance, admin, documentId } = await start(s3.settings);
    const PORT = String(await freePort());
    const env = { ...instance.env, PORT, PUBLIC_URL: instance.url };
    const second = await serveBriefly({ ...instance, env, url: `https://localhost:${PORT}` });
    onTestFinished(() => second.signal("SIGTERM"));

    const length = 1.5 * MIB;
    const here = await beginTus(admin, 3 * length, { documentId, name: "cloud.las" });
    const there = here.as(second.anonymous.with(admin.headers));
    const [first, one, other, last] = [1, 2, 3, 4].map(() => randomBytes(length));
    await here.patch(0, first);
    const race = await Promise.allSettled([here.patch(length, one), there.patch(length, other)]);
    // On a slow machine it is the first that gives way.
    expect(race.flatMap(({ reason }) => reason?.reason ?? []).join()).toMatch(/^UPLOAD_(OFFSET_DIFFERS|BUSY)$/);
    const { fileId } = await there.patch(2 * length, last);

    expect(await here.state()).toEqual({ offset: 3 * length, fileId });
    const whole = Buffer.concat([first, race[0].value ? one : other, last]);
    expect(sha256(await admin.download(fileId))).toBe(sha256(whole));
    expect(await s3.keys()).toHaveLength(1);
  },
  90_000,
);
