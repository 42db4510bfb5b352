import { createHmac, createPrivateKey, createPublicKey, hkdfSync, sign, verify } from "node:crypto";
import { CompactSign } from "jose";
import { z } from "zod";
import { KEY_SIZE } from "./aes-gcm";

/** What precedes a 32-byte Ed25519 seed in PKCS #8 (RFC 8410). */
const PKCS8_PREFIX = Buffer.from("302e020100300506032b657004220420", "hex");

export const publicKeyText = z.string().regex(/^[\w-]{43}$/);

export interface AuditKeys {
  /** Its 32 bytes in base64url. */
  publicKey: string;
  sign(text: string): string;
  /** A JWS in compact form. What it signs begins unlike any text that `sign` is given, so neither passes for the other. */
  signJson(payload: object): Promise<string>;
  /** Far cheaper than a signature, for the moment between writing a record and sealing it. */
  tag(text: string): string;
}

export function createAuditKeys(secret: Buffer): AuditKeys {
  const derive = (purpose: string): Buffer =>
    Buffer.from(hkdfSync("sha256", secret, "", `bollard/v1/audit/${purpose}`, KEY_SIZE));
  const key = createPrivateKey({ key: Buffer.concat([PKCS8_PREFIX, derive("sign")]), format: "der", type: "pkcs8" });
  const tagKey = derive("tag");
  return {
    publicKey: createPublicKey(key).export({ format: "jwk" }).x as string,
    sign: (text) => sign(null, Buffer.from(text), key).toString("base64url"),
    signJson: (payload) =>
      new CompactSign(Buffer.from(JSON.stringify(payload))).setProtectedHeader({ alg: "EdDSA" }).sign(key),
    tag: (text) => createHmac("sha256", tagKey).update(text).digest("base64url"),
  };
}

export function isSignedBy(publicKey: string, text: string, signature: string): boolean {
  const key = createPublicKey({ key: { kty: "OKP", crv: "Ed25519", x: publicKey }, format: "jwk" });
  const bytes = Buffer.from(signature, "base64url");
  // Node's decoder ignores spare bits, so a changed last character could otherwise go unnoticed.
  return bytes.toString("base64url") === signature && verify(null, Buffer.from(text), key, bytes);
}
