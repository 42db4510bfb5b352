import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { refusal } from "@/tests/support/client";
import { keyRotation, registerImport } from "@/tests/support/faults/commands";
import { killRun } from "@/tests/support/faults/kill-run";
import { limitRun, refusals, slowRefusals } from "@/tests/support/faults/limit-run";
import { seeded } from "@/tests/support/faults/seeded";
import { canMountSmallDisk, mountSmallDisk } from "@/tests/support/faults/small-disk";
import { BUILT, isHealthy } from "@/tests/support/faults/world";
import { addDocument, eventually, filesOf, pathsUnder, sha256 } from "@/tests/support/files";
import { withMigratedTables } from "@/tests/support/migrated-tables";
import { unlessHung, until } from "@/tests/support/patience";
import { layOutProject, scratchInstance } from "@/tests/support/scratch";
import { serveInstance } from "@/tests/support/server-process";

test("four kills lose nothing acknowledged, bring back nothing revoked, and leave a log that verifies", async () => {
  const rounds = [
    // Every step succeeds without Redis, so each activity has something acknowledged before the other kills.
    { victims: ["redis"] },
    { victims: ["database"], command: registerImport },
    { victims: ["app"], command: keyRotation },
    { victims: ["app", "database"] },
  ];
  const counts = await killRun({ rounds, seed: 1 });
  expect(counts).toMatchObject({ imports: 1, rotations: 1 });
  for (const name of ["cutOff", "uploads", "resumables", "issued", "scans"])
    expect(counts[name], name).toBeGreaterThan(0);
}, 300_000);

test("each limit refuses on a server with a capped heap", async () => {
  const manual = readFileSync("docs/operations/settings.md", "utf8");
  const documented = /^## Limits$(.*?)^## /ms.exec(manual)[1].match(/(?<=^\| `)\w+/gm);
  const tried = [refusals, ...slowRefusals].flatMap(({ cases }) => Object.keys(cases));
  expect(tried).toEqual(expect.arrayContaining(documented));
  await limitRun(refusals);
});

test("a full disk refuses changes, loses nothing, and is over once there is room", async ({ skip }) => {
  skip(!canMountSmallDisk(), "This machine allows no tmpfs in a user namespace");
  const instance = await scratchInstance();
  const disk = await mountSmallDisk(instance.dataDir);
  onTestFinished(disk.unmount);
  const server = await serveInstance(
    await withMigratedTables({ ...instance, dataDir: disk.outside }, { reserved: true }),
    [...disk.enter, ...BUILT],
  );
  onTestFinished(async () => {
    disk.free();
    await server.stop();
  });
  const admin = await server.signInAsAdmin();
  await layOutProject(admin);
  const [id, bytes] = [await addDocument(admin), seeded(1).bytes(300_000)];
  const before = await admin.upload(id, bytes);

  disk.fill();
  expect(await refusal(admin.upload(id, bytes, { name: "b.txt" }))).toMatchObject({
    status: 507,
    reason: "STORAGE_FULL",
  });
  // MariaDB goes on until it has used the room inside its own files.
  const created = [id];
  const creating = async () => {
    for (;;) created.push(await addDocument(admin, { title: "ก".repeat(200) }));
  };
  const refused = await unlessHung("a change", refusal(creating()));
  expect(refused).toMatchObject({ status: 507, reason: "STORAGE_FULL" });
  expect(await admin.query("documents.list", { limit: 1 })).toMatchObject({ items: [{}] });
  await until("a checkpoint", () => /ENOSPC.*a chore failed/.test(server.run.stdout));

  disk.free();
  await until("the recovery", () => isHealthy(admin));
  const after = await admin.upload(id, bytes, { name: "b.txt" });
  expect((await admin.all("documents.list")).map((each) => each.id).sort()).toEqual(created.sort());
  expect(await filesOf(admin, id)).toMatchObject([before, after]);
  expect(pathsUnder(join(disk.outside, "files"))).toHaveLength(2);
  for (const file of [before, after]) expect(sha256(await admin.download(file.id))).toBe(sha256(bytes));
  expect(await admin.mutate("audit.verify")).toMatchObject({ ok: true });
  await eventually(() => readdirSync(join(disk.outside, "audit")).filter((name) => name.endsWith(".new"))).toEqual([]);
});
