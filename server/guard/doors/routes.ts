import { downloadPath, loginPath, resumePath } from "@/domain/landing";
import { errorResponse, redirectTo } from "@/server/platform/http/responses";
import type { LongWork } from "@/server/platform/limits/under-way";
import { admit, type Guard, identify, requireHeld } from "../caller/admit";
import { isFromAnotherSite } from "../caller/authenticate";
import type { Context, SessionContext } from "../context";
import { reportFailure } from "../record/report-failure";
import { keepWatch } from "./keep-watch";
import { requestContext } from "./request-context";

// Every route handler is made here, and so says who may call it, as a procedure does.

type Params = Record<string, string | string[]>;
type Handle<C> = (ctx: C, request: Request, params: Params) => Promise<Response>;
export type RouteHandler = (request: Request, segment: { params: Promise<Params> }) => Promise<Response>;

const operationOf = (request: Request): string => `${request.method} ${new URL(request.url).pathname.slice(0, 200)}`;

export function publicRoute(handle: Handle<Context>): RouteHandler {
  return async (request, segment) => {
    const ctx = requestContext(request.headers);
    try {
      return await handle(ctx, request, await segment.params);
    } catch (thrown) {
      return errorResponse(ctx, await reportFailure(ctx, operationOf(request), thrown));
    }
  };
}

/** `work` names the limit for a route whose requests are long or costly. */
export function guardedRoute(guard: Guard, handle: Handle<SessionContext>, work?: LongWork): RouteHandler {
  return async (request, segment) => {
    const { headers, method } = request;
    let ctx: Context = requestContext(headers);
    const { pathname, search } = new URL(request.url);
    const followedLink = method === "GET" && headers.get("sec-fetch-mode") === "navigate";
    if (followedLink && isFromAnotherSite(ctx, headers)) return redirectTo(downloadPath(pathname + search));
    try {
      const caller = await identify(ctx, headers);
      ctx = caller;
      await admit(caller, { guard, headers, changes: method !== "GET" && method !== "HEAD" });
      if (work) ctx.underWay.claim(ctx.request.id, caller.actor.id, work);
      if (method === "GET" || work === "export")
        keepWatch(caller, operationOf(request), (now) => requireHeld(now, guard));
      return await handle(caller, request, await segment.params);
    } catch (thrown) {
      const error = await reportFailure(ctx, operationOf(request), thrown);
      if (error.status !== 401 || !followedLink) return errorResponse(ctx, error);
      const renewable = error.reason === "TOKEN_EXPIRED" && !headers.has("authorization");
      return redirectTo((renewable ? resumePath : loginPath)(pathname + search));
    }
  };
}
