import { generateKeyPairSync } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import Provider from "oidc-provider";

export const providerKey = generateKeyPairSync("rsa", { modulusLength: 2048 }).privateKey;

/**
 * A real OpenID provider on loopback. Its own sign-in page fetches a font from the internet, so it gets a plain one.
 * Set `alter` on the result to change its answers, which come as Koa contexts.
 */
export async function startIdentityProvider(port, siteUrl, issuer = `http://127.0.0.1:${port}`) {
  const provider = new Provider(issuer, {
    jwks: { keys: [providerKey.export({ format: "jwk" })] },
    clients: [
      { client_id: "bollard", client_secret: "provider-secret", redirect_uris: [`${siteUrl}/api/auth/callback/oidc`] },
    ],
    pkce: { required: () => true },
    features: { devInteractions: { enabled: false } },
    cookies: { keys: ["for tests"] },
    claims: { profile: ["email", "preferred_username"] },
    conformIdTokenClaims: false,
    // Everyone claims to be the administrator, which must count for nothing.
    findAccount: (_, sub) => ({
      accountId: sub,
      claims: () => ({ sub, email: "admin@example.com", preferred_username: "admin" }),
    }),
  });
  const control = { stop: () => server.close().closeAllConnections() };
  provider.use(async (answer, next) => {
    await next();
    control.alter?.(answer);
  });
  const handle = provider.callback();

  async function interact(request, response) {
    const accountId = new URL(request.url, provider.issuer).searchParams.get("as");
    if (accountId === null) {
      const links = ["alice", "stranger", ""].map((name) => `<a href="?as=${name}">${name || "refuse"}</a>`);
      return response.writeHead(200, { "content-type": "text/html" }).end(links.join(" "));
    }
    if (!accountId) return provider.interactionFinished(request, response, { error: "access_denied" });
    const grant = new provider.Grant({ accountId, clientId: "bollard" });
    grant.addOIDCScope("openid profile");
    return provider.interactionFinished(request, response, {
      login: { accountId },
      consent: { grantId: await grant.save() },
    });
  }

  const server = createServer((request, response) =>
    (request.url.startsWith("/interaction/") ? interact : handle)(request, response),
  );
  await once(server.listen(port, "127.0.0.1"), "listening");
  return control;
}
