import type { Context } from "@/server/guard/context";
import { AppError } from "@/server/platform/errors/app-error";

const TIMEOUT_MS = 8000;

/** OAuth's two fields, which say what the operator must mend. Nothing else of the answer is logged. */
export function logRefusal(
  ctx: Context,
  said: { error?: unknown; error_description?: unknown } | null,
  status?: number,
): void {
  if (!said?.error) return;
  const [providerError, description] = [said.error, said.error_description ?? ""].map((each) =>
    String(each).slice(0, 500),
  );
  ctx.log.warn({ requestId: ctx.request.id, status, providerError, description }, "the sign-on provider refused");
}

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
  if (!response.ok)
    logRefusal(
      ctx,
      await response
        .clone()
        .json()
        .catch(() => null),
      response.status,
    );
  if (response.status === 401) unavailable("the provider refuses OIDC_CLIENT_ID or OIDC_CLIENT_SECRET");
  if (response.status >= 500) unavailable(`the provider answers ${response.status}`);
  return response;
}

/** Undefined if the provider's discovery document is there and is its own; else what is wrong. */
export async function providerFault(issuer: string): Promise<string | undefined> {
  const bare = (address: unknown): string => String(address).replace(/\/$/, "");
  try {
    const response = await fetch(`${bare(issuer)}/.well-known/openid-configuration`, {
      redirect: "manual",
      signal: AbortSignal.timeout(TIMEOUT_MS),
    });
    const found = await response.json().catch(() => ({}));
    if (!response.ok) return `HTTP ${response.status}`;
    return bare(found?.issuer) === bare(issuer) ? undefined : `issuer ${String(found?.issuer).slice(0, 200)}`;
  } catch (error) {
    const { cause, name } = error as Error & { cause?: { code?: string } };
    return cause?.code ?? name;
  }
}
