import { randomBytes } from "node:crypto";

/** Holds ciphertext under names from `newStoredName`. */
export interface Storage {
  /** Resolves once the file is durable. Never overwrites, and leaves nothing behind when it fails. */
  write(name: string, chunks: AsyncIterable<Uint8Array>): Promise<void>;
  /** Only for a file that no document holds yet, and not in every store. Durable too, but a failure may leave some of the bytes. */
  append?(name: string, chunks: AsyncIterable<Uint8Array>): Promise<void>;
  /** `end` is exclusive and may lie past the end of the file. A missing file throws with the code ENOENT. */
  read(name: string, start: number, end: number): AsyncIterable<Uint8Array>;
  /** Null unless the file exists and is complete. */
  size(name: string): Promise<number | null>;
  /** Removes the file, or what a killed `write` left of it. A missing file is no error. */
  remove(name: string): Promise<void>;
  /** The complete files whose names begin with one of `prefixes`. */
  list(prefix: string): Promise<string[]>;
  /** Whether removed files may linger as older versions. Undefined if the store will not say. */
  keepsVersions?(): Promise<boolean | undefined>;
}

export function newStoredName(): string {
  return randomBytes(16).toString("hex");
}

/** The first two characters of a name are its folder, so that none grows too large. */
export const prefixes = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, "0"));

export const isStoredName = (name: string): boolean => /^[0-9a-f]{32}$/.test(name);

export function keyOf(name: string): string {
  if (!isStoredName(name)) throw new Error("A stored name must be 32 hex digits");
  return `${name.slice(0, 2)}/${name}`;
}
