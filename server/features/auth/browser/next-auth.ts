import { NextRequest } from "next/server";
import NextAuth, { type NextAuthConfig } from "next-auth";
import { HOME, landingPath } from "@/domain/landing";
import { authenticateToken, requireOwnOrigin } from "@/server/guard/caller/authenticate";
import { countCall } from "@/server/guard/caller/count-call";
import type { Context } from "@/server/guard/context";
import { recordRefusal } from "@/server/guard/record/record";
import { reportFailure } from "@/server/guard/record/report-failure";
import { ACCESS_TOKEN_SECONDS } from "@/server/guard/tokens";
import { keyedHash } from "@/server/platform/crypto/column-cipher";
import { AppError } from "@/server/platform/errors/app-error";
import { ACCESS_COOKIE } from "@/server/platform/http/cookie-names";
import { readBody } from "@/server/platform/http/read-body";
import { readCookie } from "@/server/platform/http/read-cookie";
import { redirectTo } from "@/server/platform/http/responses";
import { clearedCookies, cookieOptions, withCookies } from "../cookies";
import { logRefusal } from "../sso/ask-provider";
import { type Attempt, signOut } from "./attempt";
import { formProvider } from "./form-provider";
import { linkTicket, prepareTrip, ssoProvider, welcomeBack } from "./sso-provider";

const cookieNamed = (name: string, maxAge?: number): { name: string; options: object } => ({
  name: `__Host-bollard-${name}`,
  options: { ...cookieOptions, maxAge },
});
const CALLBACK_COOKIE = cookieNamed("callback");
const TRIP_SECONDS = 900;
/** It goes into that cookie, and a browser drops one of more than 4,096 bytes. */
const MAX_LANDING_BYTES = 4000;

function askedLanding({ ctx, headers }: Attempt): string {
  return landingPath(readCookie(headers, CALLBACK_COOKIE.name)?.replace(ctx.settings.PUBLIC_URL, ""));
}

function configure(attempt: Attempt): NextAuthConfig {
  const { ctx } = attempt;
  const { OIDC_ISSUER: issuer, PUBLIC_URL } = ctx.settings;
  return {
    providers: [formProvider(attempt), ...(issuer ? [ssoProvider(attempt)] : [])],
    basePath: "/api/auth",
    trustHost: true,
    useSecureCookies: true,
    secret: keyedHash(ctx.keys, "next-auth", "secret"),
    pages: { signIn: "/login", signOut: "/account", error: "/login" },
    session: { strategy: "jwt", maxAge: ACCESS_TOKEN_SECONDS },
    cookies: {
      sessionToken: { name: ACCESS_COOKIE, options: cookieOptions },
      csrfToken: cookieNamed("csrf"),
      callbackUrl: CALLBACK_COOKIE,
      pkceCodeVerifier: cookieNamed("pkce", TRIP_SECONDS),
      state: cookieNamed("state", TRIP_SECONDS),
      nonce: cookieNamed("nonce", TRIP_SECONDS),
    },
    callbacks: {
      redirect({ url }) {
        const landing = PUBLIC_URL + landingPath(url.replace(PUBLIC_URL, ""));
        return encodeURIComponent(landing).length > MAX_LANDING_BYTES ? PUBLIC_URL + HOME : landing;
      },
      async signIn({ account, profile }) {
        if (account?.provider !== "oidc" || !issuer) return true;
        const authTime = typeof profile?.auth_time === "number" ? profile.auth_time : undefined;
        const identity = { issuer, subject: account.providerAccountId, authTime };
        return welcomeBack(attempt, identity, askedLanding(attempt)).catch((error) => {
          attempt.failure = error;
          return false;
        });
      },
    },
    // The session cookie is Bollard's access token, so next-auth neither makes nor renews one of its own.
    jwt: {
      encode: () => attempt.accessToken,
      async decode({ token }) {
        const signedIn = await authenticateToken(ctx, token ?? "").catch(() => undefined);
        return signedIn ? { sub: signedIn.actor.id, name: signedIn.session.user.name } : null;
      },
    },
    logger: {
      error(error) {
        const type = "type" in error ? String(error.type) : error.name;
        if (type === "MissingCSRF") attempt.failure ??= new AppError("FORM_EXPIRED");
        attempt.fault = type;
        // Only the type: a parser's message quotes the body, and so the password.
        ctx.log.debug({ requestId: ctx.request.id, type }, "next-auth refused a request");
      },
    },
  };
}

async function askNextAuth(attempt: Attempt, request: Request): Promise<Response> {
  const { ctx, headers } = attempt;
  const { pathname, search } = new URL(request.url);
  const method = request.method === "POST" ? "POST" : "GET";
  // Next says `localhost` in a request's URL, wherever it came to. next-auth would pass a POST's query on to the provider.
  const url = ctx.settings.PUBLIC_URL + pathname + (method === "GET" ? search : "");
  const body = method === "POST" ? await readBody(request, ctx.settings.MAX_JSON_BYTES) : undefined;
  // A NextRequest would turn 127.0.0.1 into `localhost` again.
  const asked = Object.defineProperty(new NextRequest(url, { method, headers, body }), "url", { value: url });
  const response = await NextAuth(configure(attempt)).handlers[method](asked);
  if (attempt.failure) throw attempt.failure;
  return response;
}

async function leaveForProvider(attempt: Attempt, request: Request): Promise<Response> {
  await countCall(attempt.ctx);
  await prepareTrip(attempt, new URL(request.url).searchParams.has("link"));
  const response = await askNextAuth(attempt, request);
  if (!attempt.fault) return withCookies(response, attempt.cookies);
  attempt.ctx.log.warn({ type: attempt.fault }, "the provider's discovery document is not usable: check OIDC_ISSUER");
  throw new AppError("SSO_UNAVAILABLE");
}

/** The browser navigates here, so a failure goes back to a page that says what it was. */
async function returnFromProvider(attempt: Attempt, request: Request): Promise<Response> {
  const { ctx } = attempt;
  const page = linkTicket(attempt) ? "/account" : "/login";
  try {
    await countCall(ctx);
    const response = await askNextAuth(attempt, request);
    if (!attempt.fault) return withCookies(response, attempt.cookies);
    logRefusal(ctx, Object.fromEntries(new URL(request.url).searchParams));
    await recordRefusal(ctx, { action: "LOGIN_FAILED", details: { cause: `single sign-on: ${attempt.fault}` } });
    throw new AppError("SSO_REFUSED");
  } catch (thrown) {
    const { reason } = await reportFailure(ctx, "GET /api/auth/callback/oidc", thrown);
    return redirectTo(
      `${page}?${new URLSearchParams({ failed: reason, ...(page === "/login" && { next: askedLanding(attempt) }) })}`,
    );
  }
}

const actions = new Set(["GET csrf", "GET providers", "GET session", "POST callback/credentials", "POST signout"]);
const ssoActions = new Map([
  ["POST signin/oidc", leaveForProvider],
  ["GET callback/oidc", returnFromProvider],
]);

export async function handleNextAuth(ctx: Context, request: Request): Promise<Response> {
  const { headers, method } = request;
  const action = new URL(request.url).pathname.replace("/api/auth/", "");
  const sso = ctx.settings.OIDC_ISSUER ? ssoActions.get(`${method} ${action}`) : undefined;
  if (!sso && !actions.has(`${method} ${action}`)) throw new AppError("NOT_FOUND");
  if (method === "POST" && (action !== "callback/credentials" || headers.has("origin"))) requireOwnOrigin(ctx, headers);

  const attempt: Attempt = { ctx, headers, accessToken: "", cookies: [] };
  if (sso) return sso(attempt, request);
  const response = await askNextAuth(attempt, request);
  // What is left is a body or a callback address that next-auth could not read; it calls the latter a server error.
  if (response.status >= 400) throw new AppError("INVALID_INPUT");
  // Asking about the session must neither renew nor clear its cookie.
  if (action === "session") return Response.json(await response.json());
  if (action !== "signout") return withCookies(response, attempt.cookies);
  await signOut(attempt);
  return withCookies(response, clearedCookies());
}
