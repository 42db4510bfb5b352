import { type NextRequest, NextResponse } from "next/server";
import { loginPath, resumePath } from "@/domain/landing";
import { ACCESS_COOKIE, REFRESH_COOKIE } from "@/server/platform/http/cookie-names";
import { HOST_HEADER, PATH_HEADER } from "@/server/platform/http/internal-headers";
import { contentSecurityPolicy, securityHeaders } from "@/server/platform/http/security-headers";

// Pages only: Next cuts a body that passes through here to 10 MB, and answers 200.
export const config = { matcher: "/((?!api/|_next/|icon\\.svg).*)" };

const publicPages = new Set(["/login", "/setup", "/invitation", "/reset-password", "/forgot-password"]);

/** The gate only saves a visitor a wasted page; each page and handler checks the session for itself. */
export function middleware(request: NextRequest): NextResponse {
  const { pathname, search } = request.nextUrl;
  const path = pathname + search;
  if (!publicPages.has(pathname) && !request.cookies.has(ACCESS_COOKIE)) {
    const target = request.cookies.has(REFRESH_COOKIE) ? resumePath(path) : loginPath(path);
    return NextResponse.redirect(new URL(target, request.url));
  }

  const nonce = btoa(String.fromCharCode(...crypto.getRandomValues(new Uint8Array(18))));
  // React's development build evaluates code to rebuild stack traces.
  const policy = contentSecurityPolicy(
    `'nonce-${nonce}'${process.env.NODE_ENV === "development" ? " 'unsafe-eval'" : ""}`,
  );
  const headers = new Headers(request.headers);
  // Next reads the nonce for its scripts from the request.
  headers.set("content-security-policy", policy);
  headers.set(PATH_HEADER, path);
  return NextResponse.next({
    request: { headers },
    headers: { ...securityHeaders(headers.get(HOST_HEADER) ?? ""), "content-security-policy": policy },
  });
}
