import type { IncomingMessage, ServerResponse } from "node:http";
import type { RouteHandler } from "@/server/guard/doors/routes";
import { useNodeBody } from "@/server/platform/http/read-body";
import { giveBack } from "@/server/platform/system/buffer-pool";
import type { Handler } from "./front-door";

type Methods = Record<string, RouteHandler | undefined>;

/** Loaded by the first request, so that a start does not wait for them. */
function lazily<T>(load: () => Promise<T>): () => Promise<T> {
  let loaded: Promise<T> | undefined;
  return () => (loaded ??= load());
}

const calls = (): Promise<typeof import("../handle-calls")> => import("../handle-calls");
const files = (): Promise<typeof import("@/server/features/documents/files/routes")> =>
  import("@/server/features/documents/files/routes");
const uploads = (): Promise<typeof import("@/server/features/uploads/routes")> =>
  import("@/server/features/uploads/routes");

const directCall = lazily(() => import("./direct-call"));
const CALLS = "/api/trpc/";

/** Each has its file in app/api too. */
const routes: [path: RegExp, methods: () => Promise<Methods>][] = [
  [
    /^\/api\/trpc\/(?<trpc>[^/\\]+)$/,
    lazily(() => calls().then(({ callsRoute }) => ({ GET: callsRoute, POST: callsRoute }))),
  ],
  [
    /^\/api\/files\/(?<id>[\w-]+)$/,
    lazily(() => files().then(({ downloadRoute }) => ({ GET: downloadRoute, HEAD: downloadRoute }))),
  ],
  [/^\/api\/files\/(?<id>[\w-]+)\/preview$/, lazily(() => files().then(({ previewRoute }) => ({ GET: previewRoute })))],
  [
    /^\/api\/documents\/(?<id>[\w-]+)\/files$/,
    lazily(() => files().then(({ uploadRoute }) => ({ POST: uploadRoute }))),
  ],
  [/^\/api\/uploads\/?$/, lazily(() => uploads().then(({ newUploadRoute }) => ({ POST: newUploadRoute })))],
  [
    /^\/api\/uploads\/(?<id>[\w-]+)$/,
    lazily(() =>
      uploads().then(({ begunUploadRoute: route }) => ({ HEAD: route, PATCH: route, POST: route, DELETE: route })),
    ),
  ],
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
 * Any other path, and any other method, is left to Next.
 */
export function withDirectRoutes(next: Handler): Handler {
  return async (incoming, outgoing) => {
    const path = incoming.url?.split("?")[0] ?? "";
    if (
      path.startsWith(CALLS) &&
      (await (await directCall()).answerPlainCall(incoming, outgoing, path.slice(CALLS.length)))
    )
      return;
    const [pattern, methods] = routes.find(([pattern]) => pattern.test(path)) ?? [];
    const handle = (await methods?.())?.[incoming.method ?? ""];
    if (!handle) return next(incoming, outgoing);
    if (outgoing.destroyed) return;

    const connection = new AbortController();
    const request = toRequest(incoming, connection.signal);
    // The listener also keeps the request alive: its signal follows ours only until it is collected.
    outgoing.once("close", () => outgoing.writableFinished || connection.abort(new Error(`${request.method} left`)));
    await send(await handle(request, { params: Promise.resolve({ ...pattern?.exec(path)?.groups }) }), outgoing);
  };
}
