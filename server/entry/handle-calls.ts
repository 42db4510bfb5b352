import { isUtf8 } from "node:buffer";
import { fetchRequestHandler } from "@trpc/server/adapters/fetch";
import type { Context } from "@/server/guard/context";
import { publicRoute } from "@/server/guard/doors/routes";
import { AppError } from "@/server/platform/errors/app-error";
import { toAppError } from "@/server/platform/errors/describe";
import { causeOf } from "@/server/platform/errors/error-shape";
import { refuseInAddress } from "@/server/platform/http/address-input";
import { readBody } from "@/server/platform/http/read-body";
import { appRouter } from "./root-router";

const ENDPOINT = "/api/trpc";

async function withBoundedBody(ctx: Context, request: Request): Promise<Request> {
  const headers = new Headers(request.headers);
  // A streamed batch would answer 200 before its calls had run.
  headers.delete("trpc-accept");
  headers.delete("accept");
  if (request.method !== "POST")
    return new Request(request.url, { method: request.method, headers, signal: request.signal });
  const body = await readBody(request, ctx.settings.MAX_JSON_BYTES);
  if (body.length > 0 && !headers.get("content-type")?.toLowerCase().startsWith("application/json")) {
    throw new AppError("UNSUPPORTED_MEDIA_TYPE");
  }
  // Decoding would turn every letter of Windows-874 Thai into U+FFFD, in a title or a password alike.
  if (!isUtf8(body)) throw new AppError("INVALID_JSON");
  // So that `curl -X POST` is enough for a mutation without input.
  headers.set("content-type", "application/json");
  return new Request(request.url, { method: "POST", headers, body: body.length > 0 ? body : "{}" });
}

async function handleCalls(ctx: Context, request: Request): Promise<Response> {
  const limit = ctx.settings.MAX_BATCH_CALLS;
  const { pathname } = new URL(request.url);
  if (pathname.split(/,|%2c/i).length > limit) throw new AppError("BATCH_TOO_LARGE", { values: { limit } });
  // A browser's EventSource can only GET. That one's filters are neither search words nor names of files.
  if (pathname !== `${ENDPOINT}/audit.live`) refuseInAddress(ctx.settings, request, "input");
  return fetchRequestHandler({
    endpoint: ENDPOINT,
    req: await withBoundedBody(ctx, request),
    router: appRouter,
    // A query may come by POST, which keeps its input out of the address.
    allowMethodOverride: true,
    createContext: ({ resHeaders }) => ({ ...ctx, headers: request.headers, answerHeaders: resHeaders }),
    onError({ error, ctx: created }) {
      // Before it has made the context, tRPC would answer without the request's id or language.
      if (!created) throw causeOf(error);
    },
    responseMeta({ errors }) {
      const wait = Math.max(0, ...errors.map((error) => toAppError(causeOf(error)).details.retryAfter ?? 0));
      return wait > 0 ? { headers: new Headers({ "retry-after": String(wait) }) } : {};
    },
  });
}

/** Public, because each procedure has a guard of its own. */
export const callsRoute = publicRoute(handleCalls);
