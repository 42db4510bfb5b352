import { type CipherKey, createCipheriv, createDecipheriv } from "node:crypto";
import { borrowBuffer, freeNow } from "@/server/platform/system/buffer-pool";
import { damaged } from "./damage";

export const KEY_SIZE = 32;
export const NONCE_SIZE = 12;
export const TAG_SIZE = 16;

interface GcmParameters {
  key: CipherKey;
  nonce: Uint8Array;
  associatedData?: Uint8Array;
}

/** Node allocates for each `update`, and up to this size the allocator hands the same memory out again. */
const STEP_SIZE = 64 * 1024;

function runThrough(cipher: { update(input: Uint8Array): Buffer }, input: Uint8Array): Buffer {
  if (input.length <= STEP_SIZE) return cipher.update(input);
  const output = borrowBuffer(input.length);
  let filled = 0;
  for (let start = 0; start < input.length; start += STEP_SIZE) {
    const step = cipher.update(input.subarray(start, start + STEP_SIZE));
    filled += step.copy(output, filled);
    freeNow(step);
  }
  return output.subarray(0, filled);
}

// These are synchronous on purpose: WebCrypto would queue behind password hashes in libuv's four threads.

export function gcmEncrypt(
  { key, nonce, associatedData }: GcmParameters,
  plaintext: Uint8Array,
): [ciphertext: Buffer, tag: Buffer] {
  const cipher = createCipheriv("aes-256-gcm", key, nonce, { authTagLength: TAG_SIZE });
  if (associatedData) cipher.setAAD(associatedData);
  const ciphertext = runThrough(cipher, plaintext);
  cipher.final();
  return [ciphertext, cipher.getAuthTag()];
}

/** `sealed` is the ciphertext followed by its tag. `subject` names it in the error. */
export function gcmDecrypt({ key, nonce, associatedData }: GcmParameters, sealed: Uint8Array, subject: string): Buffer {
  if (nonce.length !== NONCE_SIZE || sealed.length < TAG_SIZE) throw damaged(`${subject} is cut short`);
  const decipher = createDecipheriv("aes-256-gcm", key, nonce, { authTagLength: TAG_SIZE });
  if (associatedData) decipher.setAAD(associatedData);
  decipher.setAuthTag(sealed.subarray(-TAG_SIZE));
  const plaintext = runThrough(decipher, sealed.subarray(0, -TAG_SIZE));
  try {
    decipher.final();
  } catch {
    throw damaged(`${subject} failed verification`);
  }
  return plaintext;
}
