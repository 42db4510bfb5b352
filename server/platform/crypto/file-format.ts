// Tink's AES-GCM-HKDF streaming format, as docs/security/encryption.md describes it.
import { hkdfSync, randomBytes } from "node:crypto";
import { KEY_SIZE, NONCE_SIZE, TAG_SIZE } from "./aes-gcm";
import { damaged } from "./damage";

const SALT_SIZE = 32;
const NONCE_PREFIX_SIZE = 7;
export const HEADER_SIZE = 1 + SALT_SIZE + NONCE_PREFIX_SIZE;
export const SEGMENT_SIZE = 1024 * 1024;

export interface FileIdentity {
  key: Buffer;
  id: string;
}

type SegmentParameters = (index: number, isLast: boolean) => { key: Buffer; nonce: Buffer };

export function createHeader(): Buffer {
  return Buffer.concat([Buffer.of(HEADER_SIZE), randomBytes(SALT_SIZE + NONCE_PREFIX_SIZE)]);
}

export function segmentParameters(file: FileIdentity, header: Buffer): SegmentParameters {
  if (header.length !== HEADER_SIZE || header[0] !== HEADER_SIZE) throw damaged(`File ${file.id} has no valid header`);
  const salt = header.subarray(1, 1 + SALT_SIZE);
  const noncePrefix = Buffer.from(header.subarray(1 + SALT_SIZE));
  const key = Buffer.from(hkdfSync("sha256", file.key, salt, file.id, KEY_SIZE));

  return (index, isLast) => {
    const nonce = Buffer.alloc(NONCE_SIZE);
    noncePrefix.copy(nonce);
    nonce.writeUInt32BE(index, NONCE_PREFIX_SIZE);
    nonce[NONCE_SIZE - 1] = isLast ? 1 : 0;
    return { key, nonce };
  };
}

/** The index of the segment that holds this byte of the plaintext. */
export function segmentAt(offset: number, segmentSize: number): number {
  return Math.floor((offset + HEADER_SIZE) / (segmentSize - TAG_SIZE));
}

/** An empty file still has one segment, so that there is a tag to verify. */
export function lastSegment(size: number, segmentSize: number): number {
  return segmentAt(Math.max(size - 1, 0), segmentSize);
}

export function plaintextStart(index: number, segmentSize: number): number {
  return Math.max(index * (segmentSize - TAG_SIZE) - HEADER_SIZE, 0);
}

export function plaintextCapacity(index: number, segmentSize: number): number {
  return plaintextStart(index + 1, segmentSize) - plaintextStart(index, segmentSize);
}
