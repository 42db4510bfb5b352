import { equal } from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { readFileSync, rmSync } from "node:fs";
import { request } from "node:https";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { connect } from "node:tls";
import { layOutProject } from "../support/scratch";
import { startServerProcess } from "../support/server-process";
import { millisecondsOf } from "./measure";
import { startRival } from "./rival-process";
import { medianOf, ratioOf, sideBySide } from "./side-by-side";

export const SIZE = 2 ** 30;
const ROUNDS = 5;
const BLOCK = randomBytes(2 ** 20);

// The client does as little as it can, so that the server sets the pace. `large-file` checks the bytes themselves.

export async function sendBytes(url, options, length) {
  const sending = request(url, { ...options, headers: { ...options.headers, "content-length": length } });
  const answered = once(sending, "response");
  for (let sent = 0; sent < length; sent += BLOCK.length) if (!sending.write(BLOCK)) await once(sending, "drain");
  sending.end();
  return (await answered)[0];
}

export async function upload(url, ca, headers) {
  const file = await json(await sendBytes(url, { method: "POST", ca, agent: false, headers }, SIZE));
  equal(file.size, SIZE, JSON.stringify(file));
  return file;
}

/** Into one buffer, over and over: an HTTP client's garbage would hold the bare server back. */
async function download(url, ca, { authorization }) {
  const { host, hostname, port, pathname } = new URL(url);
  let head;
  let received = 0;
  const callback = (length, buffer) => {
    head ??= buffer.toString("latin1", 0, length).split("\r\n\r\n")[0];
    received += length;
  };
  const socket = connect({ host: hostname, port, ca, onread: { buffer: Buffer.alloc(2 ** 16), callback } });
  socket.write(
    `GET ${pathname} HTTP/1.1\r\nhost: ${host}\r\nauthorization: ${authorization}\r\nconnection: close\r\n\r\n`,
  );
  await once(socket, "close");
  equal(received - head.length - 4, SIZE, head);
}

export const speedOf = async (work) => SIZE / 1000 / (await millisecondsOf(work));

function figuresOf(what, { ours, bare }, over) {
  return [
    medianOf(`1 GiB ${what}, encrypted`, ours, "MB/s"),
    medianOf(`1 GiB ${what}, bare Node`, bare, "MB/s"),
    ratioOf(`The ${what} against bare Node`, ours, bare, "%", { over }),
  ];
}

export async function transfer() {
  const server = await startServerProcess();
  let bare;
  try {
    const FILE = join(server.folder, "plain");
    bare = await startRival("bare-server.js", server, { FILE });
    const ca = readFileSync(join(server.dataDir, "tls/cert.pem"));
    const admin = await server.signInAsAdmin();
    await layOutProject(admin);
    let id;
    let file;
    const up = await sideBySide(
      {
        async ours() {
          if (id) for (const step of ["trash", "purge"]) await admin.mutate(`documents.${step}`, { id });
          ({ id } = await admin.mutate("documents.create", { project: "PORT3", number: "1", title: "Point cloud" }));
          return speedOf(async () => {
            file = await upload(`${server.url}/api/documents/${id}/files?name=cloud.las`, ca, admin.headers);
          });
        },
        bare() {
          rmSync(FILE, { force: true });
          return speedOf(() => upload(bare.url, ca));
        },
      },
      { rounds: ROUNDS },
    );
    const down = await sideBySide(
      {
        ours: () => speedOf(() => download(`${server.url}/api/files/${file.id}`, ca, admin.headers)),
        bare: () => speedOf(() => download(bare.url, ca, admin.headers)),
      },
      { rounds: ROUNDS },
    );
    return [...figuresOf("upload", up, 85), ...figuresOf("download", down, 75)];
  } finally {
    await bare?.stop();
    await server.stop();
  }
}
