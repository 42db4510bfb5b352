import { deepEqual, equal } from "node:assert/strict";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { sha256 } from "@/server/platform/crypto/secrets";

// A command is killed within `windowMs` of `hasBegun`, and then run again, as its manual says.

const ROWS = 20;

export function registerImport(world, random) {
  const round = random.bytes(4).toString("hex");
  const folder = join(world.folder, `import-${round}`);
  mkdirSync(folder);
  const digests = new Map();
  const rows = Array.from({ length: ROWS }, (_, row) => {
    const [number, bytes] = [`IMP-${round}-${row}`, random.bytes(1 + random.below(50_000))];
    writeFileSync(join(folder, `${number}.bin`), bytes);
    digests.set(number, [sha256(bytes)]);
    return `${number},Imported,OWNER,PORT3,${number}.bin`;
  });
  writeFileSync(`${folder}.csv`, ["DOC_NO,TITLE,FROM_ORG,PROJECT_NO,FILE_PATH", ...rows].join("\n"));
  const imported = () => world.sql("select id, number from documents where number like ?", [`IMP-${round}-%`]);
  return {
    name: "imports",
    args: ["import", "register", `${folder}.csv`, "--files", folder],
    windowMs: 500,
    hasBegun: async () => (await imported()).length > 0,
    async check() {
      const found = [];
      for (const { id, number } of await imported()) {
        const files = (await world.admin.query("documents.get", { id })).revisions.flatMap(({ files }) => files);
        found.push([number, await Promise.all(files.map((file) => world.admin.download(file.id).then(sha256)))]);
      }
      equal(found.length, ROWS);
      deepEqual(new Map(found), digests);
    },
  };
}

export async function keyRotation(world, random) {
  const state = async () => (await world.sql("select key_id, retiring_key_id from instance"))[0];
  const [before, keyBefore] = [await state(), world.settingsFile().ENCRYPTION_KEY];
  // From the saving of the new key, or from the switch to it, after which the rewrapping begins.
  const fromSwitch = random.below(3) > 0;
  return {
    name: "rotations",
    args: ["keys", "rotate"],
    windowMs: fromSwitch ? 1000 : 400,
    hasBegun: async () =>
      fromSwitch ? (await state()).key_id !== before.key_id : world.settingsFile().ENCRYPTION_KEY !== keyBefore,
    async check() {
      const after = await state();
      deepEqual([after.key_id === before.key_id, after.retiring_key_id], [false, null]);
    },
  };
}
