import type { IncomingMessage, ServerResponse } from "node:http";
import type { RouteHandler } from "@/server/guard/doors/routes";
import { useNodeBody } from "@/server/platform/http/read-body";
import { giveBack } from "@/server/platform/system/buffer-pool";
import type { Handler } from "./front-door";

type RouteFile = Record<string, RouteHandler | undefined>;

function lazily(load: () => Promise<RouteFile>): () => Promise<RouteFile> {
  let loaded: Promise<RouteFile> | undefined;
  return () => (loaded ??= load());
}

const routes: [path: RegExp, file: () => Promise<RouteFile>][] = [
  [/^\/api\/trpc\/(?<trpc>[^/\\]+)$/, lazily(() => import("@/app/api/trpc/[trpc]/route"))],
  [/^\/api\/files\/(?<id>[\w-]+)$/, lazily(() => import("@/app/api/files/[id]/route"))],
  [/^\/api\/files\/(?<id>[\w-]+)\/preview$/, lazily(() => import("@/app/api/files/[id]/preview/route"))],
  [/^\/api\/documents\/(?<id>[\w-]+)\/files$/, lazily(() => import("@/app/api/documents/[id]/files/route"))],
];

function toRequest(incoming: IncomingMessage, signal: AbortSignal): Request {
  const request = new Request(`https://localhost${incoming.url}`, { method: incoming.method, signal });
  for (const [name, value] of Object.entries(incoming.headers)) request.headers.set(name, String(value));
  useNodeBody(request, incoming);
  return request;
}

function drained(outgoing: ServerResponse): Promise<void> {
  return new Promise((resolve) => {
    const done = (): void => {
      outgoing.off("drain", done).off("close", done);
      resolve();
    };
    outgoing.on("drain", done).on("close", done);
  });
}

async function send({ status, headers, body }: Response, outgoing: ServerResponse): Promise<void> {
  outgoing.statusCode = status;
  for (const [name, value] of headers) {
    if (name === "vary" || name === "set-cookie") outgoing.appendHeader(name, value);
    // The front door's `no-store` stands.
    else if (name !== "cache-control") outgoing.setHeader(name, value);
  }
  // Leaving the loop cancels the body, which closes its file or ends its subscription.
  for await (const chunk of body ?? []) {
    const hasRoom = outgoing.write(chunk, (error) => error || giveBack(chunk));
    if (!hasRoom && !outgoing.destroyed) await drained(outgoing);
    if (outgoing.destroyed) return;
  }
  outgoing.end();
}

/**
 * Calls the busiest route handlers without Next, whose request path costs several times what a call does.
 * Any other path, and any method that a route's file does not export, is left to Next.
 */
export function withDirectRoutes(next: Handler): Handler {
  return async (incoming, outgoing) => {
    const path = incoming.url?.split("?")[0] ?? "";
    const [pattern, file] = routes.find(([pattern]) => pattern.test(path)) ?? [];
    const handle = (await file?.())?.[incoming.method ?? ""];
    if (!handle) return next(incoming, outgoing);
    if (outgoing.destroyed) return;

    const connection = new AbortController();
    const request = toRequest(incoming, connection.signal);
    // The listener also keeps the request alive: its signal follows ours only until it is collected.
    outgoing.once("close", () => outgoing.writableFinished || connection.abort(new Error(`${request.method} left`)));
    await send(await handle(request, { params: Promise.resolve({ ...pattern?.exec(path)?.groups }) }), outgoing);
  };
}
