import { createHmac } from "node:crypto";
import type { Logger } from "pino";
import { isDamaged } from "./damage";
import { openEnvelope, type Place, sealEnvelope } from "./envelope";
import type { KeyRing } from "./key-ring";

export function encryptColumn(keys: KeyRing, place: Place, text: string): string {
  return sealEnvelope(keys, "column", place, Buffer.from(text));
}

export function decryptColumn(keys: KeyRing, place: Place, stored: string): string {
  return openEnvelope(keys, "column", place, stored).toString();
}

/** Undefined for a damaged value, which is logged. For wherever one such value must not spoil the rest of an answer. */
export function decryptIfSound(
  { keys, log }: { keys: KeyRing; log: Logger },
  place: Place,
  stored: string,
): string | undefined {
  try {
    return decryptColumn(keys, place, stored);
  } catch (error) {
    if (!isDamaged(error)) throw error;
    log.error(place, "an encrypted value is damaged");
    return undefined;
  }
}

/** Equal texts give equal hashes, so a row can be looked up by a value that is stored encrypted. */
export function keyedHash(keys: KeyRing, purpose: string, text: string, keyId = keys.currentId): string {
  const key = keys.keyFor(`hash/${purpose}`, keyId);
  return createHmac("sha256", key).update(text).digest("hex");
}
