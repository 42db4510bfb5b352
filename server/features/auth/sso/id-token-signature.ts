import { compactVerify, createRemoteJWKSet, customFetch } from "jose";

const onCurves = ["ES256", "ES384", "ES512", "EdDSA"];
const withRsa = [...onCurves, "RS256", "RS384", "RS512", "PS256", "PS384", "PS512"];

/**
 * next-auth checks an ID token's claims, but relies on TLS in place of its signature. This is its `fetch` for one
 * request, which sees the discovery document pass, and then lets no token through that those keys did not sign.
 */
export function checkingIdTokens(strict: boolean, ask: typeof fetch): typeof fetch {
  const algorithms = strict ? onCurves : withRsa;
  let keysAt = "";
  return async (url, init) => {
    const response = await ask(url, init);
    const body = await response
      .clone()
      .json()
      .catch(() => undefined);
    keysAt ||= body?.jwks_uri ?? "";
    if (body?.id_token !== undefined)
      await compactVerify(body.id_token, createRemoteJWKSet(new URL(keysAt), { [customFetch]: ask }), { algorithms });
    return response;
  };
}
