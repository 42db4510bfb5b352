import { errors, type JWTPayload, jwtVerify, SignJWT } from "jose";
import { LRUCache } from "lru-cache";

export const ACCESS_TOKEN_SECONDS = 15 * 60;
export const SESSION_SECONDS = 7 * 24 * 60 * 60;

const pinned = {
  access: { typ: "at+jwt", audience: "bollard" },
  refresh: { typ: "rt+jwt", audience: "bollard-refresh" },
} as const;

type Kind = keyof typeof pinned;

export interface Claims extends JWTPayload {
  sub: string;
  /** The session's id. */
  sid: string;
  jti: string;
  /** The session's `confirmedAt` when the token was made, in milliseconds. */
  confirmed?: number;
}

type Verdict = Claims | "expired" | "invalid";

export interface TokenSigner {
  /** The same claims and times give the same token. With `isIt`, under whichever secret gives the one that was issued. */
  sign(kind: Kind, claims: Claims, issuedAt: Date, expiresAt: Date, isIt?: (token: string) => boolean): Promise<string>;
  verify(kind: Kind, token: string, now: Date): Promise<Verdict>;
}

const seconds = (time: Date): number => Math.floor(time.getTime() / 1000);

/** `secrets` gives each kind's, newest first, and is asked each time, so that a rotation needs no restart. */
export async function createTokenSigner(issuer: string, secrets: () => Record<Kind, string[]>): Promise<TokenSigner> {
  const imported = new LRUCache<string, Promise<CryptoKey>>({
    max: 50,
    memoMethod: (secret) =>
      crypto.subtle.importKey("raw", Buffer.from(secret), { name: "HMAC", hash: "SHA-256" }, false, ["sign", "verify"]),
  });
  // A signature that held is not checked again, for as long as its secret stands.
  const verified = new LRUCache<string, { claims: Claims; secret: string }>({ max: 5000 });

  async function verify(kind: Kind, token: string, now: Date): Promise<Verdict> {
    for (const secret of secrets()[kind]) {
      try {
        const options = {
          ...pinned[kind],
          issuer,
          algorithms: ["HS256"],
          requiredClaims: ["sub", "sid", "jti", "exp"],
          currentDate: now,
        };
        const { payload } = await jwtVerify<Claims>(token, await imported.memo(secret), options);
        if (kind === "access") verified.set(token, { claims: payload, secret });
        return payload;
      } catch (error) {
        if (!(error instanceof errors.JWSSignatureVerificationFailed))
          return error instanceof errors.JWTExpired ? "expired" : "invalid";
      }
    }
    return "invalid";
  }

  return {
    async sign(kind, claims, issuedAt, expiresAt, isIt = () => true) {
      const unsigned = new SignJWT(claims)
        .setProtectedHeader({ alg: "HS256", typ: pinned[kind].typ })
        .setIssuer(issuer)
        .setAudience(pinned[kind].audience)
        .setIssuedAt(seconds(issuedAt))
        .setExpirationTime(seconds(expiresAt));
      let token = "";
      for (const secret of secrets()[kind]) {
        token = await unsigned.sign(await imported.memo(secret));
        if (isIt(token)) break;
      }
      return token;
    },
    async verify(kind, token, now) {
      const known = kind === "access" ? verified.get(token) : undefined;
      const stillHolds = known && seconds(now) < (known.claims.exp ?? 0) && secrets().access.includes(known.secret);
      return stillHolds ? known.claims : verify(kind, token, now);
    },
  };
}
