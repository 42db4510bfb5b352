import { equal } from "node:assert/strict";
import { readFileSync } from "node:fs";
import { Agent } from "node:https";
import { join } from "node:path";
import { addDocument, MIB } from "../support/files";
import { layOutProject } from "../support/scratch";
import { startServerProcess } from "../support/server-process";
import { beginTus, PIECE } from "../support/tus";
import { peakMemory, residentMemory } from "./measure";
import { medianOf, ratioOf, sideBySide } from "./side-by-side";
import { SIZE, sendBytes, speedOf, upload } from "./transfer";

export async function resumable() {
  const server = await startServerProcess();
  const ca = readFileSync(join(server.dataDir, "tls/cert.pem"));
  const agent = new Agent({ ca, keepAlive: true });
  try {
    const admin = await server.signInAsAdmin();
    await layOutProject(admin);

    const timed = (send) => async () => {
      const id = await addDocument(admin);
      const speed = await speedOf(() => send(id));
      for (const step of ["trash", "purge"]) await admin.mutate(`documents.${step}`, { id });
      return speed;
    };
    const inPieces = (length) =>
      timed(async (documentId) => {
        const { path } = await beginTus(admin, SIZE, { documentId, name: "cloud.las" });
        for (let offset = 0; offset < SIZE; offset += length) {
          const headers = { ...admin.headers, ...PIECE, "upload-offset": offset };
          const answer = (await sendBytes(server.url + path, { method: "PATCH", agent, headers }, length)).resume();
          equal(Number(answer.headers["upload-offset"]), offset + length);
        }
      });

    const { pid } = server.run.child;
    const before = residentMemory(pid);
    const { plain, large, small } = await sideBySide(
      {
        large: inPieces(64 * MIB),
        plain: timed((id) => upload(`${server.url}/api/documents/${id}/files?name=cloud.las`, ca, admin.headers)),
        small: inPieces(8 * MIB),
      },
      { rounds: 3 },
    );
    return [
      medianOf("1 GiB by the plain route", plain, "MB/s"),
      medianOf("1 GiB in pieces of 64 MiB", large, "MB/s"),
      medianOf("1 GiB in pieces of 8 MiB", small, "MB/s"),
      ratioOf("Pieces of 64 MiB against the plain route", large, plain, "%", { over: 80 }),
      ratioOf("Pieces of 8 MiB against the plain route", small, plain, "%"),
      { name: "The server's memory before", value: before, unit: "MB" },
      { name: "The server's peak memory", value: peakMemory(pid), unit: "MB", under: 300 },
    ];
  } finally {
    agent.destroy();
    await server.stop();
  }
}
