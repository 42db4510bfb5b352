// A file that arrives in pieces, as docs/security/encryption.md describes it. A run is a header and some of the file's
// segments, so a run that holds them all is a file of format 1.
import { hkdfSync, randomBytes } from "node:crypto";
import { gcmDecrypt, gcmEncrypt, KEY_SIZE, NONCE_SIZE, TAG_SIZE } from "./aes-gcm";
import { createByteReader } from "./byte-reader";
import type { ReadStored } from "./file-cipher";
import {
  createHeader,
  type FileIdentity,
  HEADER_SIZE,
  lastSegment,
  plaintextCapacity,
  plaintextStart,
  SEGMENT_SIZE,
  segmentParameters,
} from "./file-format";

export type SizedFile = FileIdentity & { size: number };

export const segmentCount = (size: number): number => lastSegment(size, SEGMENT_SIZE) + 1;

export function segmentLength(size: number, index: number): number {
  return Math.min(plaintextCapacity(index, SEGMENT_SIZE), size - plaintextStart(index, SEGMENT_SIZE));
}

export interface RunCipher {
  readonly header: Buffer;
  nextIndex(): number;
  encryptNext(segment: Uint8Array): Buffer[];
}

/** No nonce can repeat, whatever is sent again: the header is new, and the count lives here and only goes up. */
export function beginRun(file: SizedFile, firstIndex: number): RunCipher {
  const header = createHeader();
  const parametersOf = segmentParameters(file, header);
  let next = firstIndex;
  return {
    header,
    nextIndex: () => next,
    encryptNext(segment) {
      const index = next++;
      return gcmEncrypt(parametersOf(index, next === segmentCount(file.size)), segment);
    },
  };
}

/** Whatever an unfinished write left after these segments is not read. */
export async function* decryptRun(
  file: SizedFile,
  read: ReadStored,
  firstIndex: number,
  segments: number,
): AsyncGenerator<Buffer> {
  const source = createByteReader(read(0, HEADER_SIZE + segments * SEGMENT_SIZE), SEGMENT_SIZE);
  try {
    const parametersOf = segmentParameters(file, await source.take(HEADER_SIZE));
    for (let index = firstIndex; index < firstIndex + segments; index++) {
      const sealed = await source.take(segmentLength(file.size, index) + TAG_SIZE);
      const parameters = parametersOf(index, index + 1 === segmentCount(file.size));
      yield gcmDecrypt(parameters, sealed, `Segment ${index} of upload ${file.id}`);
    }
  } finally {
    await source.close();
  }
}

function tailParameters(file: FileIdentity, end: number, nonce: Uint8Array): Parameters<typeof gcmEncrypt>[0] {
  const key = Buffer.from(hkdfSync("sha256", file.key, "", "bollard/v1/upload-tail", KEY_SIZE));
  return { key, nonce, associatedData: Buffer.from(`${file.id}\0${end}`) };
}

/** The beginning of a segment, which reaches up to byte `end` of the file. */
export function encryptTail(file: FileIdentity, end: number, tail: Uint8Array): Buffer {
  const nonce = randomBytes(NONCE_SIZE);
  return Buffer.concat([nonce, ...gcmEncrypt(tailParameters(file, end, nonce), tail)]);
}

export function decryptTail(file: FileIdentity, end: number, sealed: Buffer): Buffer {
  const parameters = tailParameters(file, end, sealed.subarray(0, NONCE_SIZE));
  return gcmDecrypt(parameters, sealed.subarray(NONCE_SIZE), `The tail of upload ${file.id}`);
}
