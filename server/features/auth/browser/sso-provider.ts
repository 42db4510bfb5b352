import { customFetch } from "next-auth";
import type { OIDCConfig } from "next-auth/providers";
import { requireNoDuty } from "@/server/guard/caller/admit";
import { authenticate } from "@/server/guard/caller/authenticate";
import { requireRecent } from "@/server/guard/caller/recent";
import { AppError } from "@/server/platform/errors/app-error";
import { SSO_COOKIE } from "@/server/platform/http/cookie-names";
import { readCookie } from "@/server/platform/http/read-cookie";
import { issueChallenge, spendChallenge } from "../challenges";
import { ssoCookie } from "../cookies";
import { askProvider } from "../sso/ask-provider";
import { checkingIdTokens } from "../sso/id-token-signature";
import { type Identity, linkIdentity, signInWithSso } from "../sso/identities";
import { type Attempt, browserOf, handOver } from "./attempt";

/** Marks the ticket of a trip to link, which must not turn into a sign-in when the ticket expires. */
const TO_LINK = "link.";

export function ssoProvider(attempt: Attempt): OIDCConfig<{ sub: string }> {
  const { OIDC_ISSUER, OIDC_NAME, OIDC_CLIENT_ID, OIDC_CLIENT_SECRET } = attempt.ctx.settings;
  return {
    id: "oidc",
    type: "oidc",
    name: OIDC_NAME,
    issuer: OIDC_ISSUER,
    clientId: OIDC_CLIENT_ID,
    clientSecret: OIDC_CLIENT_SECRET,
    checks: ["pkce", "state", "nonce"],
    // Nothing but the subject is used. Google asks for one more scope beside `openid`.
    authorization: { params: { scope: "openid profile" } },
    profile: ({ sub }) => ({ id: sub }),
    [customFetch]: checkingIdTokens(attempt.ctx.settings.STRICT_ASVS, (url, init) =>
      askProvider(attempt.ctx, String(url), init).catch((error) => {
        attempt.failure ??= error;
        throw error;
      }),
    ),
  };
}

/** Before leaving for the provider: notes whether the trip is to link an account, and to whose. */
export async function prepareTrip(attempt: Attempt, toLink: boolean): Promise<void> {
  if (!toLink) return void attempt.cookies.push(ssoCookie(""));
  const signedIn = await authenticate(attempt.ctx, attempt.headers);
  requireNoDuty(signedIn);
  requireRecent(signedIn);
  attempt.cookies.push(ssoCookie(TO_LINK + (await issueChallenge(signedIn, "sso-link", signedIn.actor.id))));
}

export function linkTicket({ headers }: Attempt): string | undefined {
  const cookie = readCookie(headers, SSO_COOKIE);
  return cookie?.startsWith(TO_LINK) ? cookie.slice(TO_LINK.length) : undefined;
}

/** Back from the provider. True lets next-auth set the session's cookie; a path goes there without one. */
export async function welcomeBack(attempt: Attempt, identity: Identity, next: string): Promise<true | string> {
  const { ctx, headers } = attempt;
  const ticket = linkTicket(attempt);
  if (ticket) {
    const link = await spendChallenge(ctx, "sso-link", ticket);
    const signedIn = await authenticate(ctx, headers);
    if (signedIn.actor.id !== link?.userId) throw new AppError("FORM_EXPIRED");
    await linkIdentity(signedIn, identity);
    attempt.cookies.push(ssoCookie(""));
    return "/account";
  }
  const client = browserOf(attempt, false);
  const result = await signInWithSso(ctx, identity, client);
  if ("ticket" in result) {
    attempt.cookies.push(ssoCookie(result.ticket));
    return `/login?${new URLSearchParams({ way: "sso", next })}`;
  }
  await handOver(attempt, result, client);
  return true;
}
