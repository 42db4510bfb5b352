import { on } from "node:events";
import type { IncomingMessage } from "node:http";
import { AppError } from "@/server/platform/errors/app-error";
import { freeNow } from "@/server/platform/system/buffer-pool";

/** A chunk is at most one TLS record of 16 kB, or 64 kB behind a proxy. */
const CHUNKS_AHEAD = 32;

const nodeBodies = new WeakMap<Request, IncomingMessage>();

/** Has the request's body read from Node's own stream, at a fraction of the cost of a web stream around it. */
export function useNodeBody(request: Request, body: IncomingMessage): void {
  nodeBodies.set(request, body);
}

/** Stopping early leaves the connection open, or the refusal could not be sent. */
function chunksOf(request: Request, signal: AbortSignal): AsyncIterable<Uint8Array | [Uint8Array]> | [] {
  const body = nodeBodies.get(request);
  if (!body) return request.body?.values({ preventCancel: true }) ?? [];
  // The stream's own iterator would stop and restart the socket for every chunk.
  return on(body, "data", { close: ["end"], signal, highWaterMark: CHUNKS_AHEAD }) as AsyncIterable<[Uint8Array]>;
}

/**
 * The request's bytes as they come, each chunk valid until the next is asked for.
 * It throws `tooLarge` as soon as the header or the count passes `limit`. `stop` interrupts it as a lost connection would.
 */
export async function* streamBody(
  request: Request,
  limit: number,
  tooLarge: AppError,
  stop?: AbortSignal,
): AsyncGenerator<Uint8Array> {
  const signal = stop ? AbortSignal.any([request.signal, stop]) : request.signal;
  const announced = request.headers.get("content-length");
  if (Number(announced) > limit) throw tooLarge;
  let received = 0;
  try {
    for await (const item of chunksOf(request, signal)) {
      const chunk = Array.isArray(item) ? item[0] : item;
      received += chunk.length;
      if (received > limit) break;
      stop?.throwIfAborted();
      yield chunk;
      if (Array.isArray(item)) freeNow(chunk);
    }
  } catch {
    throw new AppError("UPLOAD_INTERRUPTED");
  }
  if (received > limit) throw tooLarge;
  if (request.signal.aborted || received < Number(announced)) throw new AppError("UPLOAD_INTERRUPTED");
}

export async function readBody(request: Request, limit: number): Promise<Buffer<ArrayBuffer>> {
  const chunks: Uint8Array[] = [];
  for await (const chunk of streamBody(request, limit, new AppError("BODY_TOO_LARGE", { values: { limit } })))
    chunks.push(Buffer.from(chunk));
  return Buffer.concat(chunks);
}
