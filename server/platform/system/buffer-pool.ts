// V8 counts dead buffers against the heap, and the system must map and clear each new megabyte.
// Left to the collector, a transfer's buffers cost more than its encryption.

const POOLED_SIZE = 1024 * 1024;
const MOST_SPARE = 8;

const spare: ArrayBufferLike[] = [];
const lent = new WeakSet<ArrayBufferLike>();

/** Uncleared, like `Buffer.allocUnsafe`. One that is never given back is collected as any other. */
export function borrowBuffer(length: number): Buffer {
  if (length < POOLED_SIZE / 2 || length > POOLED_SIZE) return Buffer.allocUnsafe(length);
  const memory = spare.pop() ?? Buffer.allocUnsafeSlow(POOLED_SIZE).buffer;
  lent.add(memory);
  return Buffer.from(memory, 0, length);
}

/** Only for a chunk's last reader, once done: another file's bytes go there next. It ignores what was not borrowed. */
export function giveBack({ buffer }: Uint8Array): void {
  if (lent.delete(buffer) && spare.length < MOST_SPARE) spare.push(buffer);
}

export const isBorrowed = ({ buffer }: Uint8Array): boolean => lent.has(buffer);

/** A chunk that stays as it is: a source may fill its own buffer again, but hands a borrowed one on. */
export function takeOver(chunk: Uint8Array): Uint8Array {
  return isBorrowed(chunk) ? chunk : Buffer.from(chunk);
}

const nowhere = new MessageChannel().port1;
nowhere.close();

/** Frees a chunk that has its memory to itself, which leaves it empty. What is transferred to a closed port is dropped. */
export function freeNow({ buffer, byteLength }: Uint8Array): void {
  if (byteLength === buffer.byteLength) nowhere.postMessage(null, [buffer as ArrayBuffer]);
}
