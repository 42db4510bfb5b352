import { randomBytes } from "node:crypto";
import { gcmDecrypt, gcmEncrypt, NONCE_SIZE } from "./aes-gcm";
import { damaged } from "./damage";
import type { KeyPurpose, KeyRing } from "./key-ring";

const ENVELOPE = /^v1\.([0-9a-f]{16})\.([\w-]+)$/;

/** Where an envelope is stored. It opens nowhere else. */
export interface Place {
  column: string;
  rowId: string;
}

export const envelopePrefix = (keyId: string): string => `v1.${keyId}.`;

export function sealEnvelope(keys: KeyRing, purpose: KeyPurpose, place: Place, plaintext: Uint8Array): string {
  const keyId = keys.currentId;
  const nonce = randomBytes(NONCE_SIZE);
  const key = keys.keyFor(purpose, keyId);
  const sealed = gcmEncrypt({ key, nonce, associatedData: associatedData(keyId, place) }, plaintext);
  return envelopePrefix(keyId) + Buffer.concat([nonce, ...sealed]).toString("base64url");
}

export function openEnvelope(keys: KeyRing, purpose: KeyPurpose, place: Place, envelope: string): Buffer {
  const subject = `The value of ${place.column} in row ${place.rowId}`;
  const [, keyId, encoded = ""] = ENVELOPE.exec(envelope) ?? [];
  const payload = Buffer.from(encoded, "base64url");
  // Node's decoder ignores spare bits, so a changed last character could otherwise go unnoticed.
  if (!keyId || payload.toString("base64url") !== encoded) throw damaged(`${subject} is in an unknown format`);

  const key = keys.keyFor(purpose, keyId);
  const nonce = payload.subarray(0, NONCE_SIZE);
  const sealed = payload.subarray(NONCE_SIZE);
  return gcmDecrypt({ key, nonce, associatedData: associatedData(keyId, place) }, sealed, subject);
}

function associatedData(keyId: string, { column, rowId }: Place): Buffer {
  return Buffer.from(["v1", keyId, column, rowId].join("\0"));
}
