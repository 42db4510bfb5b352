import type { Context } from "@/server/guard/context";
import { AppError } from "@/server/platform/errors/app-error";

const TIMEOUT_MS = 8000;

/** Fetches from the provider. What only the operator can mend is `SSO_UNAVAILABLE` to the user, and named in the log. */
export async function askProvider(ctx: Context, address: string, init?: RequestInit): Promise<Response> {
  const { origin, pathname, protocol } = new URL(address);
  function unavailable(cause: string): never {
    ctx.log.warn({ requestId: ctx.request.id, url: origin + pathname, cause }, "single sign-on is unavailable");
    throw new AppError("SSO_UNAVAILABLE");
  }
  // next-auth allows plain HTTP, over which the secret and the keys that vouch for an ID token would travel in clear.
  if (protocol !== "https:" && origin !== new URL(ctx.settings.OIDC_ISSUER ?? "").origin)
    unavailable("the provider names an endpoint without TLS");
  const response = await fetch(address, { ...init, signal: AbortSignal.timeout(TIMEOUT_MS) }).catch((error) =>
    unavailable(error.cause?.code ?? error.name),
  );
  if (response.status === 401) unavailable("the provider refuses OIDC_CLIENT_ID or OIDC_CLIENT_SECRET");
  if (response.status >= 500) unavailable(`the provider answers ${response.status}`);
  return response;
}
