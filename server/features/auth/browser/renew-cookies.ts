import { loginPath, ownPath } from "@/domain/landing";
import { requireOwnOrigin } from "@/server/guard/caller/authenticate";
import type { Context } from "@/server/guard/context";
import { isAppError } from "@/server/platform/errors/app-error";
import { REFRESH_COOKIE } from "@/server/platform/http/cookie-names";
import { readCookie } from "@/server/platform/http/read-cookie";
import { redirectTo } from "@/server/platform/http/responses";
import { accessCookie, clearedCookies, refreshCookie, withCookies } from "../cookies";
import { refreshSession } from "../sessions/refresh-session";

async function renewed(ctx: Context, request: Request, response: Response): Promise<Response> {
  const issued = await refreshSession(ctx, readCookie(request.headers, REFRESH_COOKIE) ?? "");
  return withCookies(response, [accessCookie(issued), refreshCookie(issued)]);
}

/** For an open page. The tokens go into cookies only, so its scripts never see them. */
export function refreshCookies(ctx: Context, request: Request): Promise<Response> {
  requireOwnOrigin(ctx, request.headers);
  return renewed(ctx, request, new Response(null, { status: 204 }));
}

/** For a link that is opened after the access token has expired. */
export async function resumeAt(ctx: Context, request: Request): Promise<Response> {
  const next = ownPath(new URL(request.url).searchParams.get("next"));
  try {
    return await renewed(ctx, request, redirectTo(next));
  } catch (error) {
    if (!isAppError(error) || error.status !== 401) throw error;
    // Another site's request arrives without our cookies, and must not be able to clear them.
    const cookies = readCookie(request.headers, REFRESH_COOKIE) ? clearedCookies() : [];
    return withCookies(redirectTo(loginPath(next)), cookies);
  }
}
