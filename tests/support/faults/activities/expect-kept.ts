import { deepEqual, equal } from "node:assert/strict";
import { sha256 } from "@/server/platform/crypto/secrets";

export async function expectRecords(world, action, ids) {
  if (ids.length === 0) return;
  const rows = await world.sql("select entity_id from audit_logs where action = ? and entity_id in (?)", [action, ids]);
  deepEqual(rows.map((row) => row.entity_id).sort(), ids.toSorted(), `${action} is not in the log once for each`);
}

/** A document that is to get these bytes as its only file. Whoever hears that it has sets `fileId`. */
export async function documentFor(world, bytes, random) {
  const number = `DOC-${random.bytes(8).toString("hex")}`;
  const { id } = await world.admin.mutate("documents.create", { project: "PORT3", number, title: "Quay wall" });
  return { id, digest: sha256(bytes) };
}

/** Each has its file, whole and recorded, or has none and was never said to. */
export async function expectFiles(world, documents) {
  for (const document of documents) {
    const { revisions } = await world.admin.query("documents.get", { id: document.id });
    const listed = revisions.flatMap(({ files }) => files.map(({ id }) => id));
    document.fileId ??= listed[0];
    deepEqual(listed, document.fileId ? [document.fileId] : [], "an acknowledged file is not listed once");
    if (document.fileId) equal(sha256(await world.admin.download(document.fileId)), document.digest, "a file differs");
  }
  await expectRecords(world, "FILE_UPLOADED", documents.map(({ fileId }) => fileId).filter(Boolean));
}
