import { Readable } from "node:stream";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { isDamaged } from "@/server/platform/crypto/damage";
import { decryptFile, encryptedSize, encryptFile } from "@/server/platform/crypto/file-cipher";
import { collect, inChunks, readerOf } from "@/tests/support/byte-streams";

fc.configureGlobal({ seed: 20_240_229, numRuns: 300 });

// Small segments put many boundaries in a small file: the first holds 44 bytes and the others 84.
const SEGMENT = 100;
const plaintextIn = (segments: number): number => Math.max(segments * 84 - 40, 0);
const file = { key: Buffer.alloc(32, 7), id: "file-1" };

const nearBoundary = fc
  .tuple(fc.nat(5), fc.integer({ min: -1, max: 1 }))
  .map(([segments, step]) => Math.max(plaintextIn(segments) + step, 0));
const offsets = fc.oneof(nearBoundary, fc.nat(600));
const contents = offsets
  .chain((size) => fc.uint8Array({ minLength: size, maxLength: size }))
  .map((bytes) => Buffer.from(bytes));
const chunkings = fc.array(fc.nat(250), { minLength: 1 }).filter((sizes) => sizes.some((size) => size > 0));

function encrypt(plaintext: Buffer, chunking?: number[]): Promise<Buffer> {
  return collect(encryptFile(file, inChunks(plaintext, chunking), SEGMENT));
}

/** Decrypting must fail as damage, having released exactly the segments that precede the damaged one. */
async function expectDamage(stored: Buffer, plaintext: Buffer, segment: number, readAs = {}): Promise<void> {
  const released: Buffer[] = [];
  const identity = { ...file, size: plaintext.length, ...readAs };
  const readAll = async (): Promise<void> => {
    for await (const chunk of decryptFile(identity, readerOf(stored), undefined, SEGMENT)) released.push(chunk);
  };
  await expect(readAll()).rejects.toSatisfy(isDamaged);
  expect(Buffer.concat(released)).toEqual(plaintext.subarray(0, plaintextIn(segment)));
}

describe("an intact file", () => {
  test("comes back the same at any size, however it is chunked on the way in and out", () =>
    fc.assert(
      fc.asyncProperty(contents, chunkings, chunkings, async (plaintext, chunksIn, chunksOut) => {
        const stored = await encrypt(plaintext, chunksIn);
        expect(stored.length).toBe(encryptedSize(plaintext.length, SEGMENT));
        const read = readerOf(stored, chunksOut);
        expect(await collect(decryptFile({ ...file, size: plaintext.length }, read, undefined, SEGMENT))).toEqual(
          plaintext,
        );
      }),
    ));

  test("gives the right bytes for any range", () =>
    fc.assert(
      fc.asyncProperty(contents, offsets, offsets, async (plaintext, a, b) => {
        const size = plaintext.length;
        const range = { start: Math.min(a, b, size), end: Math.min(Math.max(a, b), size) };
        const chunks = decryptFile({ ...file, size }, readerOf(await encrypt(plaintext)), range, SEGMENT);
        expect(await collect(chunks)).toEqual(plaintext.subarray(range.start, range.end));
      }),
    ));

  test.each([
    { start: 0, end: 44, reads: ["0-100"] },
    { start: 44, end: 128, reads: ["0-40", "100-200"] },
    { start: 127, end: 129, reads: ["0-40", "100-300"] },
  ])("serves bytes $start to $end from the header and their own segments", async ({ start, end, reads }) => {
    const stored = await encrypt(Buffer.alloc(600));
    const asked: string[] = [];
    const read = (from: number, to: number): AsyncIterable<Uint8Array> => {
      asked.push(`${from}-${to}`);
      return readerOf(stored)(from, to);
    };
    await collect(decryptFile({ ...file, size: 600 }, read, { start, end }, SEGMENT));
    expect(asked).toEqual(reads);
  });

  test.each([
    { start: -1, end: 5 },
    { start: 5, end: 4 },
    { start: 0, end: 11 },
    { start: Number.NaN, end: 5 },
  ])("refuses the range $start to $end of its 10 bytes as the caller's mistake", async (range) => {
    const chunks = decryptFile({ ...file, size: 10 }, readerOf(await encrypt(Buffer.alloc(10))), range, SEGMENT);
    await expect(collect(chunks)).rejects.toThrow(RangeError);
  });

  test("is encrypted differently each time", async () => {
    const [first, second] = [await encrypt(Buffer.alloc(20)), await encrypt(Buffer.alloc(20))];
    expect(first.subarray(40, 60)).not.toEqual(second.subarray(40, 60));
  });
});

describe("no unverified byte comes out of a file", () => {
  test("with a flipped bit", () =>
    fc.assert(
      fc.asyncProperty(contents, fc.nat(), fc.nat(7), async (plaintext, position, bit) => {
        const stored = await encrypt(plaintext);
        const at = position % stored.length;
        stored.writeUInt8(stored.readUInt8(at) ^ (1 << bit), at);
        await expectDamage(stored, plaintext, Math.floor(at / SEGMENT));
      }),
    ));

  test.each([0, 44, 45, 296])("of %i bytes that is cut anywhere", async (size) => {
    const plaintext = Buffer.alloc(size, "bollard");
    const stored = await encrypt(plaintext);
    for (let cut = 0; cut < stored.length; cut++) {
      await expectDamage(stored.subarray(0, cut), plaintext, Math.floor(cut / SEGMENT));
    }
  });

  test("that is cut between segments, even if its recorded size is changed to match", async () => {
    const plaintext = Buffer.alloc(600, "bollard");
    await expectDamage((await encrypt(plaintext)).subarray(0, 3 * SEGMENT), plaintext, 2, { size: plaintextIn(3) });
  });

  test("with bytes or a repeated segment appended", () =>
    fc.assert(
      fc.asyncProperty(contents, fc.option(fc.uint8Array({ minLength: 1 })), async (plaintext, bytes) => {
        const stored = await encrypt(plaintext);
        const longer = Buffer.concat([stored, bytes ?? stored.subarray(-SEGMENT)]);
        await expectDamage(longer, plaintext, Math.ceil(stored.length / SEGMENT) - 1);
      }),
    ));

  test("with two segments swapped", () =>
    fc.assert(
      fc.asyncProperty(fc.subarray([1, 2, 3, 4, 5], { minLength: 2, maxLength: 2 }), async ([a = 0, b = 0]) => {
        const plaintext = Buffer.alloc(plaintextIn(6), "bollard");
        const stored = await encrypt(plaintext);
        const swapped = Buffer.from(stored);
        stored.copy(swapped, a * SEGMENT, b * SEGMENT, (b + 1) * SEGMENT);
        stored.copy(swapped, b * SEGMENT, a * SEGMENT, (a + 1) * SEGMENT);
        await expectDamage(swapped, plaintext, a);
      }),
      { numRuns: 50 },
    ));

  test("that is read under another file's id or key", () =>
    fc.assert(
      fc.asyncProperty(
        contents,
        fc.constantFrom({ id: "file-2" }, { key: Buffer.alloc(32, 8) }),
        async (plaintext, other) => expectDamage(await encrypt(plaintext), plaintext, 0, other),
      ),
    ));
});

describe("the source", () => {
  test("is closed before its end when encryption is abandoned", async () => {
    const source = Readable.from(inChunks(Buffer.alloc(100_000), [50]));
    for await (const _header of encryptFile(file, source, SEGMENT)) break;
    expect(source).toMatchObject({ destroyed: true, readableEnded: false });
  });

  test("is closed, like that of the header, when decryption is abandoned", async () => {
    const stored = await encrypt(Buffer.alloc(600));
    const sources: Readable[] = [];
    const read = (start: number, end: number): Readable => {
      const source = Readable.from([stored.subarray(start, end)]);
      sources.push(source);
      return source;
    };
    for await (const _segment of decryptFile({ ...file, size: 600 }, read, { start: 200, end: 600 }, SEGMENT)) break;
    expect(sources.map((source) => source.destroyed)).toEqual([true, true]);
  });

  test("has its own error passed on, not taken for damage or for the end of the file", async () => {
    const failure = new Error("connection lost");
    const failing = (): Readable => new Readable({ read: () => {} }).destroy(failure);
    await expect(collect(encryptFile(file, failing()))).rejects.toBe(failure);
    await expect(collect(decryptFile({ ...file, size: 1 }, failing))).rejects.toBe(failure);
    expect(isDamaged(failure)).toBe(false);
  });
});
