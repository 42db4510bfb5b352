import { equal } from "node:assert/strict";
import { createHash, randomBytes } from "node:crypto";
import { ACCESS_COOKIE } from "@/server/platform/http/cookie-names";
import { layOutProject } from "../support/scratch";
import { startServerProcess } from "../support/server-process";
import { millisecondsOf, peakMemory } from "./measure";

const SIZE = 2 ** 31;
const BLOCK = 2 ** 20;

async function* content(hash) {
  const random = randomBytes(BLOCK);
  for (let index = 0; index < SIZE / BLOCK; index++) {
    // No two blocks are alike, so that a repeated or misplaced one changes the digest.
    const block = Buffer.from(random);
    block.writeUInt32BE(index);
    hash.update(block);
    yield block;
  }
}

/** A server in use has its pages loaded and its heap grown, and so has less room than one that has just started. */
async function warmUp(admin, id) {
  const browser = admin.with({ cookie: `${ACCESS_COOKIE}=${admin.accessToken}` });
  for (let round = 0; round < 20; round++) {
    for (const page of ["/documents", `/documents/${id}`, "/account", "/admin/users", "/admin/audit"]) {
      const response = await browser.fetch(page);
      await response.text();
      equal(response.status, 200);
    }
    await Promise.all(Array.from({ length: 50 }, () => admin.query("documents.list")));
  }
}

export async function largeFile() {
  const server = await startServerProcess();
  try {
    const admin = await server.signInAsAdmin();
    await layOutProject(admin);
    const { id } = await admin.mutate("documents.create", { project: "PORT3", number: "1", title: "Point cloud" });
    await warmUp(admin, id);
    const { pid } = server.run.child;
    const before = peakMemory(pid);

    const [sent, received] = [createHash("sha256"), createHash("sha256")];
    let file;
    const up = await millisecondsOf(async () => {
      file = await admin.upload(id, content(sent), {}, { headers: { "content-length": String(SIZE) } });
    });
    const afterUpload = peakMemory(pid);
    const down = await millisecondsOf(async () => {
      for await (const chunk of (await admin.fetch(`/api/files/${file.id}`)).body) received.update(chunk);
    });
    equal(received.digest("hex"), sent.digest("hex"));
    return [
      { name: "2 GiB upload", value: SIZE / 1000 / up, unit: "MB/s" },
      { name: "2 GiB download", value: SIZE / 1000 / down, unit: "MB/s" },
      { name: "Server's peak memory before", value: before, unit: "MB" },
      { name: "Server's peak memory after the upload", value: afterUpload, unit: "MB" },
      { name: "Server's peak memory after both", value: peakMemory(pid), unit: "MB", under: 300 },
    ];
  } finally {
    await server.stop();
  }
}
