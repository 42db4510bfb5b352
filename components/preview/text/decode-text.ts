/** Without a byte-order mark, UTF-16 shows by every other byte being that of Latin or Thai. */
function utf16Of(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const sample = bytes.subarray(0, 4096);
  const highBytes = (parity: number): number =>
    sample.filter((byte, index) => index % 2 === parity && (byte === 0x00 || byte === 0x0e)).length;
  const [even, odd] = [highBytes(0), highBytes(1)];
  if (Math.max(even, odd) <= sample.length / 4) return undefined;
  return odd > even ? "utf-16le" : "utf-16be";
}

/** `bytes` may end in the middle of a character, which is then left out. UTF-32 gives nothing. */
export function decodeText(bytes: Uint8Array): string | undefined {
  if (["255,254,0,0", "0,0,254,255"].includes(bytes.subarray(0, 4).join())) return undefined;
  const as = (encoding: string): string => new TextDecoder(encoding).decode(bytes, { stream: true });
  const utf16 = utf16Of(bytes);
  if (utf16) return as(utf16);
  const utf8 = as("utf-8");
  const count = (characters: RegExp): number => utf8.match(characters)?.length ?? 0;
  // A few bad bytes do not make UTF-8 something else.
  if (count(/[\x80-\ufffc]/g) >= 2 * count(/\ufffd/g)) return utf8;
  const thai = as("windows-874");
  // Thai letters come in runs. The é, ° and Ø of a Western file stand alone.
  return /[ก-\u0e4e]{3}/.test(thai) ? thai : as("windows-1252");
}
