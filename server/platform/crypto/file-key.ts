import { randomBytes } from "node:crypto";
import { KEY_SIZE } from "./aes-gcm";
import { openEnvelope, sealEnvelope } from "./envelope";
import type { KeyRing } from "./key-ring";

const COLUMN = "files.wrapped_key";

export function createFileKey(keys: KeyRing, fileId: string): { key: Buffer; wrapped: string } {
  const key = randomBytes(KEY_SIZE);
  return { key, wrapped: wrapFileKey(keys, fileId, key) };
}

export function wrapFileKey(keys: KeyRing, fileId: string, key: Buffer): string {
  return sealEnvelope(keys, "file-key", { column: COLUMN, rowId: fileId }, key);
}

/** An upload can outlast a rotation of the master key, so this is done just before its row is written. */
export function rewrapFileKey(keys: KeyRing, fileId: string, wrapped: string): string {
  return wrapFileKey(keys, fileId, unwrapFileKey(keys, fileId, wrapped));
}

export function unwrapFileKey(keys: KeyRing, fileId: string, wrapped: string): Buffer {
  return openEnvelope(keys, "file-key", { column: COLUMN, rowId: fileId }, wrapped);
}
