import { giveBack, isBorrowed } from "@/server/platform/system/buffer-pool";

export interface ByteReader {
  /** The next `length` bytes, or fewer if the source ends first. They are valid until the next call. */
  take(length: number): Promise<Buffer>;
  isAtEnd(): Promise<boolean>;
  close(): Promise<void>;
}

/** Cuts a source into pieces of at most `capacity` bytes, through one buffer, however the source is chunked. */
export function createByteReader(source: AsyncIterable<Uint8Array>, capacity: number): ByteReader {
  const chunks = source[Symbol.asyncIterator]();
  let piece = Buffer.alloc(0);
  let unread: Uint8Array = new Uint8Array(0);
  let ended = false;
  let handedOn: Uint8Array | undefined;

  async function isAtEnd(): Promise<boolean> {
    while (unread.length === 0 && !ended) {
      const next = await chunks.next();
      if (next.done) ended = true;
      else unread = next.value;
    }
    return ended;
  }

  return {
    isAtEnd,
    async take(length) {
      if (handedOn) giveBack(handedOn);
      handedOn = undefined;
      // A file on disk is read a segment at a time, and then nothing need be copied.
      if (length > 0 && !(await isAtEnd()) && unread.length === length && isBorrowed(unread)) {
        [handedOn, unread] = [unread, new Uint8Array(0)];
        return Buffer.from(handedOn.buffer, handedOn.byteOffset, length);
      }
      let filled = 0;
      while (filled < length && !(await isAtEnd())) {
        const part = unread.subarray(0, length - filled);
        // V8 counts a dead megabyte against the heap, so a source that is one small chunk gets no more than it needs.
        if (filled + part.length > piece.length) {
          const larger = Buffer.allocUnsafe(piece.length > 0 ? capacity : part.length);
          piece.copy(larger, 0, 0, filled);
          piece = larger;
        }
        piece.set(part, filled);
        filled += part.length;
        unread = unread.subarray(part.length);
        if (unread.length === 0) giveBack(unread);
      }
      return piece.subarray(0, filled);
    },
    async close() {
      if (!ended) await chunks.return?.();
    },
  };
}
