import { createHash, createHmac, generateKeyPairSync, randomBytes, sign } from "node:crypto";
import { isoCBOR } from "own-simplewebauthn-server/helpers";

/** RFC 6238 written out, so that the tests do not check the library against itself. */
export function totpCode(secret, time = Date.now(), hash = "sha1") {
  const bits = [...secret].map((letter) =>
    "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567".indexOf(letter).toString(2).padStart(5, "0"),
  );
  const key = Buffer.from(
    bits
      .join("")
      .match(/.{8}/g)
      .map((byte) => Number.parseInt(byte, 2)),
  );
  const step = Buffer.alloc(8);
  step.writeBigUInt64BE(BigInt(Math.floor(time / 30_000)));
  const mac = createHmac(hash, key).update(step).digest();
  return String((mac.readUInt32BE(mac.at(-1) & 15) & 0x7fffffff) % 1e6).padStart(6, "0");
}

/** A passkey in software, which unlike a browser's can be made to misbehave. */
export function softPasskey(siteOrigin, type = "ec") {
  const { privateKey, publicKey } = generateKeyPairSync(type, { namedCurve: "P-256", modulusLength: 2048 });
  const rawId = randomBytes(16);
  const id = rawId.toString("base64url");
  const hash = (data) => createHash("sha256").update(data).digest();
  const text = (bytes) => Buffer.from(bytes).toString("base64url");
  const head = (flags) => Buffer.concat([hash(new URL(siteOrigin).hostname), Buffer.of(flags, 0, 0, 0, 0)]);
  const answer = (response) => ({ id, rawId: id, type: "public-key", clientExtensionResults: {}, response });
  return {
    create({ challenge }) {
      const { x, y, n, e } = publicKey.export({ format: "jwk" });
      const bytes = (part) => new Uint8Array(Buffer.from(part, "base64url"));
      const values = type === "ec" ? [2, -7, 1, bytes(x), bytes(y)] : [3, -257, bytes(n), bytes(e)];
      const cose = isoCBOR.encode(new Map(values.map((value, index) => [[1, 3, -1, -2, -3][index], value])));
      const authData = new Uint8Array(Buffer.concat([head(0x45), Buffer.alloc(16), Buffer.of(0, 16), rawId, cose]));
      return answer({
        clientDataJSON: text(JSON.stringify({ type: "webauthn.create", challenge, origin: siteOrigin })),
        attestationObject: text(
          isoCBOR.encode(
            new Map([
              ["fmt", "none"],
              ["attStmt", new Map()],
              ["authData", authData],
            ]),
          ),
        ),
      });
    },
    get({ challenge }, { verified = true, origin = siteOrigin } = {}) {
      const clientData = JSON.stringify({ type: "webauthn.get", challenge, origin });
      const authenticatorData = head(verified ? 0x05 : 0x01);
      const signature = sign("sha256", Buffer.concat([authenticatorData, hash(clientData)]), privateKey);
      return answer({
        clientDataJSON: text(clientData),
        authenticatorData: text(authenticatorData),
        signature: text(signature),
      });
    },
  };
}
