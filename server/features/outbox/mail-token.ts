import { z } from "zod";
import type { Context } from "@/server/guard/context";
import type { Settings } from "@/server/platform/settings/load-settings";

const TIMEOUT_MS = 15_000;
const MARGIN_MS = 120_000;
/** Exchange Online's, which is the one that takes an application's own credentials. */
const MICROSOFT_SCOPE = "https://outlook.office365.com/.default";

const granted = z.object({ access_token: z.string(), expires_in: z.coerce.number().catch(0) });
const refused = z.object({ error: z.string(), error_description: z.string().default("") });

const kept = new WeakMap<Settings, { token: string; until: number }>();

export const forgetMailToken = ({ settings }: Context): void => void kept.delete(settings);

function failure(cause: string): Error {
  return Object.assign(new Error(`SMTP_OAUTH_TOKEN_URL gave no token: ${cause}`), { code: "EOAUTH2" });
}

/** By a refresh token where there is one, as Google needs; else by the client's credentials, as Microsoft 365 allows. */
export async function mailToken(ctx: Context, tokenUrl: string): Promise<string> {
  const { settings } = ctx;
  const known = kept.get(settings);
  if (known && ctx.now().getTime() < known.until) return known.token;
  const { SMTP_OAUTH_REFRESH_TOKEN: refreshToken, SMTP_OAUTH_SCOPE: scope = refreshToken ? "" : MICROSOFT_SCOPE } =
    settings;
  const body = new URLSearchParams({
    client_id: settings.SMTP_OAUTH_CLIENT_ID ?? "",
    client_secret: settings.SMTP_OAUTH_CLIENT_SECRET ?? "",
    grant_type: refreshToken ? "refresh_token" : "client_credentials",
    ...(refreshToken && { refresh_token: refreshToken }),
    ...(scope && { scope }),
  });
  const response = await fetch(tokenUrl, {
    method: "POST",
    body,
    redirect: "manual",
    signal: AbortSignal.timeout(TIMEOUT_MS),
  }).catch((error) => Promise.reject(failure(error.cause?.code ?? error.name)));
  const answer = await response.json().catch(() => undefined);
  const [given, why] = [granted.safeParse(answer).data, refused.safeParse(answer).data];
  if (!response.ok || !given) throw failure(why ? `${why.error} ${why.error_description}` : `HTTP ${response.status}`);
  kept.set(settings, { token: given.access_token, until: ctx.now().getTime() + given.expires_in * 1000 - MARGIN_MS });
  return given.access_token;
}
