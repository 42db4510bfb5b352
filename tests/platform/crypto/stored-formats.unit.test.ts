// Data in these formats is on people's disks. If a vector fails, fix the code or add a format; never change the vector.
import { expect, test } from "vitest";
import { decryptColumn, keyedHash } from "@/server/platform/crypto/column-cipher";
import { decryptFile } from "@/server/platform/crypto/file-cipher";
import { unwrapFileKey } from "@/server/platform/crypto/file-key";
import { createKeyRing } from "@/server/platform/crypto/key-ring";
import { collect, readerOf } from "@/tests/support/byte-streams";

const keys = createKeyRing("000102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f");
const key = Buffer.from("202122232425262728292a2b2c2d2e2f303132333435363738393a3b3c3d3e3f", "hex");
const id = "0190f3a2-7c1e-7b3d-9a55-2f6d8e4c1b07";

test("a master key keeps its id and its look-up hashes", () => {
  expect(keys.currentId).toBe("0a5b72d0866ea1c0");
  expect(keyedHash(keys, "email", "somchai@example.com")).toBe(
    "c5db3ffa7613c59023812e0ed0ecd5569b1781649b0ad3e88e965fc3a08b664b",
  );
});

test("a wrapped key of version 1 stays readable", () => {
  const wrapped =
    "v1.0a5b72d0866ea1c0.ejVBMnNw6PHcTwc3IOUf5ZGniAtzvHbmRHuVdoyrnBWsCe7XitzdQa6YgF2qEVVGbs84d3V96O9Pzr5z";
  expect(unwrapFileKey(keys, id, wrapped)).toEqual(key);
});

test("a column of version 1 stays readable", () => {
  const stored = "v1.0a5b72d0866ea1c0.LZ91-6XoDkXH2k4P72bgVYNk2fBDKXTwPvg6-UcvlqwOVfZYLRON_SQbcR2a";
  expect(decryptColumn(keys, { column: "files.name", rowId: id }, stored)).toBe("แบบ (A).pdf");
});

test.each([
  {
    shape: "no content",
    text: "",
    stored: "KNbvmAtYmvFS9USzXqy2qcb8PggGCCD7sFiQhGcKxBAiYWYlIFwWBGXzEHmSabMxzLB71S7GZt8=",
  },
  {
    shape: "one segment",
    text: "แบบ rev A",
    stored: "KJfSeMNszxoqKOPq3hlDWwYg5ecK1zqfcp4eS2p9XXZC5BhMrtzypiwrw4Wrc06iog4uM/4TQARWHPetrPgFyi/AOfKUzOw=",
  },
  {
    shape: "three segments",
    segmentSize: 64,
    text: "0123456789".repeat(6),
    stored:
      "KKE1ps+pW4sZz0TZSEhhjuh5jHJk3FdjF6VfBtxxt4/VIfK/9BVDBMzfkGdC6RiTbBk+KQFGxqyz6QplPoiMBsOeP1LzHOLRzcsD" +
      "uqz732vvsmDvRPsGKapI0WeIf2DeMiHk1q/m4tHejHHbshYRyZyLjXeKdhh79bu99PLqOe/lbdgZoPXnTHndRVLqyAkS7cL7Kw==",
  },
])("a file of format 1 with $shape stays readable", async ({ text, stored, segmentSize }) => {
  const file = { key, id, size: Buffer.byteLength(text) };
  const plaintext = await collect(decryptFile(file, readerOf(Buffer.from(stored, "base64")), undefined, segmentSize));
  expect(plaintext.toString()).toBe(text);
});
