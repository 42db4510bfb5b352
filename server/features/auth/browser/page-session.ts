import { headers } from "next/headers";
import { redirect } from "next/navigation";
import { landingPath, loginPath, resumePath } from "@/domain/landing";
import { authenticate } from "@/server/guard/caller/authenticate";
import type { SessionContext } from "@/server/guard/context";
import { requestContext } from "@/server/guard/doors/request-context";
import { type AppError, isAppError } from "@/server/platform/errors/app-error";
import { REFRESH_COOKIE } from "@/server/platform/http/cookie-names";
import { PATH_HEADER } from "@/server/platform/http/internal-headers";
import { readCookie } from "@/server/platform/http/read-cookie";

/** The visitor's session, if any. Where only the access token is wanting, renews it and goes on to `next`. */
export async function findPageSession(next: string): Promise<SessionContext | undefined> {
  const sent = await headers();
  let refusal: AppError;
  try {
    return await authenticate(requestContext(sent), sent);
  } catch (error) {
    if (!isAppError(error)) throw error;
    refusal = error;
  }
  const renewable =
    refusal.reason !== "SESSION_ENDED" && readCookie(sent, REFRESH_COOKIE) && !sent.has("authorization");
  return renewable ? redirect(resumePath(next)) : undefined;
}

export async function requirePageSession(): Promise<SessionContext & { path: string }> {
  const path = landingPath((await headers()).get(PATH_HEADER));
  const ctx = await findPageSession(path);
  return ctx ? { ...ctx, path } : redirect(loginPath(path));
}
