import { gcmDecrypt, gcmEncrypt, TAG_SIZE } from "./aes-gcm";
import { createByteReader } from "./byte-reader";
import { damaged } from "./damage";
import {
  createHeader,
  type FileIdentity,
  HEADER_SIZE,
  lastSegment,
  plaintextCapacity,
  plaintextStart,
  SEGMENT_SIZE,
  segmentAt,
  segmentParameters,
} from "./file-format";

export const FILE_FORMAT = 1;

/** Gives the stored bytes from `start` up to but excluding `end`, or as many of them as exist. */
export type ReadStored = (start: number, end: number) => AsyncIterable<Uint8Array>;

export interface ByteRange {
  start: number;
  /** Exclusive. */
  end: number;
}

export function encryptedSize(size: number, segmentSize: number = SEGMENT_SIZE): number {
  return HEADER_SIZE + size + (lastSegment(size, segmentSize) + 1) * TAG_SIZE;
}

export async function* encryptFile(
  file: FileIdentity,
  plaintext: AsyncIterable<Uint8Array>,
  segmentSize: number = SEGMENT_SIZE,
): AsyncGenerator<Buffer> {
  const header = createHeader();
  const parametersOf = segmentParameters(file, header);
  const source = createByteReader(plaintext, segmentSize);
  try {
    for (let index = 0, isLast = false; !isLast; index++) {
      const segment = await source.take(plaintextCapacity(index, segmentSize));
      isLast = await source.isAtEnd();
      // The header waits for the first read, because a source that was never started ignores being closed.
      if (index === 0) yield header;
      yield* gcmEncrypt(parametersOf(index, isLast), segment);
    }
  } finally {
    await source.close();
  }
}

/** Yields each segment's share of the range once its tag has verified. `file.size` is the plaintext's. */
export async function* decryptFile(
  file: FileIdentity & { size: number },
  read: ReadStored,
  range: ByteRange = { start: 0, end: file.size },
  segmentSize: number = SEGMENT_SIZE,
): AsyncGenerator<Buffer> {
  assertWithin(range, file.size);
  const storedSize = encryptedSize(file.size, segmentSize);
  const finalIndex = lastSegment(file.size, segmentSize);
  const first = Math.min(segmentAt(range.start, segmentSize), finalIndex);
  const last = Math.max(lastSegment(range.end, segmentSize), first);
  // Asking for one byte more than the file should have shows whether anything was appended to it.
  const readEnd = last === finalIndex ? storedSize + 1 : (last + 1) * segmentSize;

  const distantHeader = first > 0 ? await readHeader(read) : undefined;
  const source = createByteReader(read(first * segmentSize, readEnd), Math.min(segmentSize, storedSize));
  try {
    const parametersOf = segmentParameters(file, distantHeader ?? (await source.take(HEADER_SIZE)));
    for (let index = first; index <= last; index++) {
      const isLast = index === finalIndex;
      const offset = plaintextStart(index, segmentSize);
      const length = Math.min(plaintextCapacity(index, segmentSize), file.size - offset) + TAG_SIZE;
      const sealed = await source.take(length);
      if (sealed.length < length) throw damaged(`File ${file.id} is cut short`);
      if (isLast && !(await source.isAtEnd())) throw damaged(`File ${file.id} is longer than recorded`);

      const segment = gcmDecrypt(parametersOf(index, isLast), sealed, `Segment ${index} of file ${file.id}`);
      const wanted = segment.subarray(Math.max(range.start - offset, 0), range.end - offset);
      if (wanted.length > 0) yield wanted;
    }
  } finally {
    await source.close();
  }
}

async function readHeader(read: ReadStored): Promise<Buffer> {
  const source = createByteReader(read(0, HEADER_SIZE), HEADER_SIZE);
  try {
    return await source.take(HEADER_SIZE);
  } finally {
    await source.close();
  }
}

function assertWithin({ start, end }: ByteRange, size: number): void {
  if (!Number.isInteger(start) || !Number.isInteger(end) || start < 0 || start > end || end > size) {
    throw new RangeError(`Bytes ${start} to ${end} are not within a file of ${size} bytes`);
  }
}
