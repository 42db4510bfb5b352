import { isUtf8 } from "node:buffer";
import type { IncomingMessage, ServerResponse } from "node:http";
import { type AnyProcedure, TRPCError } from "@trpc/server";
import { requestContext } from "@/server/guard/doors/request-context";
import { toAppError } from "@/server/platform/errors/describe";
import { causeOf, errorShape } from "@/server/platform/errors/error-shape";
import { appRouter } from "../root-router";

// tRPC's adapter builds web Requests, a Response and their streams, which cost more than most procedures do. A single,
// well-formed query or mutation is answered here as it would be there. Whatever is unusual is left to the adapter.

const procedures = new Map<string, AnyProcedure>(Object.entries(appRouter._def.procedures as never));

const utf8 = new TextDecoder();

/** Nothing, if the caller leaves before it has all come. */
function bodyOf(incoming: IncomingMessage): Promise<Buffer | undefined> {
  const chunks: Buffer[] = [];
  return new Promise((resolve) => {
    incoming.on("data", (chunk) => chunks.push(chunk));
    incoming.on("end", () => resolve(Buffer.concat(chunks))).on("close", () => resolve(undefined));
  });
}

function parseInput(text: string | null | undefined): unknown {
  try {
    return text ? JSON.parse(text) : undefined;
  } catch {
    throw new TRPCError({ code: "BAD_REQUEST" });
  }
}

/** A TLS connection keeps a buffer as large as its largest write for as long as it is open. */
const PIECE_BYTES = 15_000;

function sendJson(outgoing: ServerResponse, value: object): void {
  let rest = Buffer.from(JSON.stringify(value));
  outgoing.setHeader("content-type", "application/json").setHeader("content-length", rest.length);
  function sendRest(error?: Error | null): void {
    if (error) return;
    if (rest.length <= PIECE_BYTES) return void outgoing.end(rest);
    const piece = rest.subarray(0, PIECE_BYTES);
    rest = rest.subarray(PIECE_BYTES);
    outgoing.write(piece, sendRest);
  }
  sendRest();
}

/** Says whether it has answered. */
export async function answerPlainCall(
  incoming: IncomingMessage,
  outgoing: ServerResponse,
  path: string,
): Promise<boolean> {
  const { method, url = "", headers: sent } = incoming;
  const procedure = procedures.get(path);
  const type = procedure?._def.type;
  if (!procedure || !type || type === "subscription") return false;
  const headers = new Headers(sent as Record<string, string>);
  const ctx = requestContext(headers);
  const { STRICT_ASVS, MAX_JSON_BYTES } = ctx.settings;
  const query = url.includes("?") ? url.slice(url.indexOf("?") + 1) : "";
  const isPlain =
    method === "POST"
      ? !query && sent["content-type"] === "application/json" && Number(sent["content-length"]) <= MAX_JSON_BYTES
      : method === "GET" &&
        type === "query" &&
        !sent["content-type"] &&
        (!query || (!STRICT_ASVS && /^input=[^&#]*$/.test(query)));
  if (!isPlain) return false;

  const body = method === "POST" ? await bodyOf(incoming) : null;
  if (body === undefined) return true;
  const answerHeaders = new Headers();
  let answer: object;
  try {
    // Decoding would turn every letter of Windows-874 Thai into U+FFFD, in a title or a password alike.
    if (body && !isUtf8(body)) throw new TRPCError({ code: "BAD_REQUEST" });
    const text = body ? utf8.decode(body) || "{}" : query && new URLSearchParams(query).get("input");
    const call = {
      path,
      type,
      getRawInput: async (): Promise<unknown> => parseInput(text),
      signal: undefined,
      batchIndex: 0,
    };
    answer = { result: { data: await procedure({ ...call, ctx: { ...ctx, headers, answerHeaders } }) } };
  } catch (thrown) {
    const error = toAppError(causeOf(thrown));
    outgoing.statusCode = error.status;
    if (error.details.retryAfter) outgoing.setHeader("retry-after", error.details.retryAfter);
    answer = { error: errorShape(error, ctx.request) };
  }
  for (const [name, value] of answerHeaders) outgoing.appendHeader(name, value);
  sendJson(outgoing, answer);
  return true;
}
