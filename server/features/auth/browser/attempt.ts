import type { Context } from "@/server/guard/context";
import { randomToken } from "@/server/platform/crypto/secrets";
import { ACCESS_COOKIE, DEVICE_COOKIE, REFRESH_COOKIE } from "@/server/platform/http/cookie-names";
import { readCookie } from "@/server/platform/http/read-cookie";
import { deviceCookie, refreshCookie } from "../cookies";
import { endSession } from "../sessions/end-sessions";
import type { Client, Issued } from "../sessions/open-session";

/** One request to next-auth, and what its callbacks leave for the answer: next-auth itself turns every error into a redirect. */
export interface Attempt {
  ctx: Context;
  headers: Headers;
  accessToken: string;
  cookies: string[];
  failure?: unknown;
  /** The type of an error of next-auth's own. */
  fault?: string;
}

type Browser = Client & { kind: "browser" };

export function browserOf({ headers }: Attempt, remembered: boolean): Browser {
  return { kind: "browser", device: readCookie(headers, DEVICE_COOKIE) ?? randomToken(), remembered };
}

/** Either cookie names the session: the access cookie may be gone while the session lives. */
export async function signOut({ ctx, headers }: Attempt): Promise<void> {
  for (const [kind, name] of [
    ["refresh", REFRESH_COOKIE],
    ["access", ACCESS_COOKIE],
  ] as const) {
    const claims = await ctx.tokens.verify(kind, readCookie(headers, name) ?? "", ctx.now());
    if (typeof claims !== "string") await endSession(ctx, claims.sid, { action: "LOGOUT" });
  }
}

export async function handOver(attempt: Attempt, issued: Issued, { device }: Browser): Promise<void> {
  // The new cookies replace any earlier ones, whose session nobody could then sign out of.
  await signOut(attempt);
  attempt.accessToken = issued.accessToken;
  attempt.cookies.push(refreshCookie(issued), deviceCookie(device));
}
