import { connect, type NetConnectOpts, type Socket } from "node:net";

export type HoldCause = "unreachable" | "timeout" | "too-large" | "error";

export type Verdict =
  { state: "clean" } | { state: "infected"; signature: string } | { state: "held"; cause: HoldCause; detail?: string };

const MAX_REPLY_BYTES = 1024;

/** Resolves once the bytes have left, or cannot. Waiting for that keeps a large file out of memory. */
const send = (socket: Socket, bytes: Uint8Array | string): Promise<unknown> =>
  new Promise((resolve) => socket.write(bytes, resolve));

/** Sends one command and returns the reply, or why none came. It throws only what `write` throws. */
async function ask(
  address: NetConnectOpts,
  signal: AbortSignal,
  write: (socket: Socket) => Promise<unknown>,
): Promise<string | Verdict> {
  if (signal.aborted) return { state: "held", cause: "timeout" };
  const socket = connect(address).setNoDelay().setEncoding("latin1");
  const hangUp = (): void => void socket.destroy();
  signal.addEventListener("abort", hangUp);
  const answer = new Promise<string | Verdict>((resolve) => {
    let reply = "";
    let connected = false;
    let detail: string | undefined;
    socket.on("connect", () => {
      connected = true;
    });
    socket.on("data", (text) => {
      reply += text;
      if (reply.includes("\0") || reply.length > MAX_REPLY_BYTES) hangUp();
    });
    socket.on("error", (error: NodeJS.ErrnoException) => {
      detail = error.code;
    });
    socket.on("close", () => {
      const cause = signal.aborted ? "timeout" : connected ? "error" : "unreachable";
      resolve(reply.includes("\0") ? reply.slice(0, reply.indexOf("\0")) : { state: "held", cause, detail });
    });
  });
  try {
    await write(socket);
    return await answer;
  } finally {
    signal.removeEventListener("abort", hangUp);
    hangUp();
  }
}

function verdictOf(reply: string, sentAll: boolean): Verdict {
  if (reply === "stream: OK" && sentAll) return { state: "clean" };
  const detail = reply.slice(0, 200);
  // With AlertExceedsMax, clamd reports what it could not finish as if it were a virus.
  if (/size limit exceeded|Heuristics\.Limits\.Exceeded|\(null\) FOUND/.test(reply))
    return { state: "held", cause: reply.includes("MaxScanTime") ? "timeout" : "too-large", detail };
  const signature = /^stream: (.+) FOUND$/.exec(reply)?.[1];
  return signature ? { state: "infected", signature } : { state: "held", cause: "error", detail };
}

export async function isAnswering(address: NetConnectOpts, signal: AbortSignal): Promise<boolean> {
  return (await ask(address, signal, (socket) => send(socket, "zPING\0"))) === "PONG";
}

/** clamd's INSTREAM: each chunk after its length, and a length of zero at the end. */
export async function scanStream(
  address: NetConnectOpts,
  chunks: AsyncIterable<Uint8Array>,
  signal: AbortSignal,
): Promise<Verdict> {
  let sentAll = false;
  const reply = await ask(address, signal, async (socket) => {
    await send(socket, "zINSTREAM\0");
    for await (const chunk of chunks) {
      if (socket.destroyed) return;
      if (chunk.length === 0) continue;
      const length = Buffer.alloc(4);
      length.writeUInt32BE(chunk.length);
      socket.write(length);
      await send(socket, chunk);
    }
    sentAll = true;
    await send(socket, Buffer.alloc(4));
  });
  if (typeof reply === "string") return verdictOf(reply, sentAll);
  // Past StreamMaxLength clamd says so and hangs up, but a write that fails first takes the reply with it.
  const cutOff = reply.state === "held" && (reply.detail === "EPIPE" || reply.detail === "ECONNRESET");
  return cutOff && (await isAnswering(address, signal)) ? { ...reply, cause: "too-large" } : reply;
}
