import { serialize } from "cookie";
import { ACCESS_COOKIE, DEVICE_COOKIE, REFRESH_COOKIE, SSO_COOKIE } from "@/server/platform/http/cookie-names";
import type { Issued } from "./sessions/open-session";

/** Lax, not strict: a link in a mail must open signed in. Changes are guarded by their Origin. */
export const cookieOptions = { httpOnly: true, secure: true, sameSite: "lax", path: "/" } as const;

const YEAR_SECONDS = 365 * 86_400;

export function accessCookie(issued: Issued): string {
  return serialize(ACCESS_COOKIE, issued.accessToken, { ...cookieOptions, maxAge: issued.expiresIn });
}

/** Without "keep me signed in" it goes when the browser closes. */
export function refreshCookie({ refreshToken, session }: Issued): string {
  const expires = session.remembered ? session.expiresAt : undefined;
  return serialize(REFRESH_COOKIE, refreshToken, { ...cookieOptions, expires });
}

/** Returns a program's tokens. A browser's go into cookies only, so that its scripts never see them. */
export function deliverTokens(issued: Issued | undefined, answer: Headers): Partial<Issued> {
  if (issued?.session.client !== "browser") return issued ?? {};
  for (const cookie of [accessCookie(issued), refreshCookie(issued)]) answer.append("set-cookie", cookie);
  return {};
}

export function deviceCookie(device: string): string {
  return serialize(DEVICE_COOKIE, device, { ...cookieOptions, maxAge: YEAR_SECONDS });
}

/** An empty ticket clears it. */
export function ssoCookie(ticket: string): string {
  return serialize(SSO_COOKIE, ticket, { ...cookieOptions, maxAge: ticket ? 900 : 0 });
}

export function clearedCookies(): string[] {
  return [ACCESS_COOKIE, REFRESH_COOKIE].map((name) => serialize(name, "", { ...cookieOptions, maxAge: 0 }));
}

export function withCookies(response: Response, cookies: readonly string[]): Response {
  const copy = new Response(response.body, response);
  for (const cookie of cookies) copy.headers.append("set-cookie", cookie);
  return copy;
}
