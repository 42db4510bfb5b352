import { randomBytes } from "node:crypto";
import { expect, test } from "vitest";
import { encryptColumn } from "@/server/platform/crypto/column-cipher";
import { decryptFile, encryptedSize, encryptFile } from "@/server/platform/crypto/file-cipher";
import { createFileKey } from "@/server/platform/crypto/file-key";
import { createKeyRing } from "@/server/platform/crypto/key-ring";
import { collect, inChunks, readerOf } from "@/tests/support/byte-streams";
import { readColumn, readStoredFile } from "@/tests/support/second-reader";

const masterKey = "5e".repeat(32);
const keys = createKeyRing(masterKey);

test.each([0, 1, 1_048_519, 1_048_520, 1_048_521, 2_097_080, 2_097_081, 11 * 2 ** 20])(
  "a file of %i bytes is read alike by the server and by a reader that follows the manual",
  async (size) => {
    const plaintext = randomBytes(size);
    const { key, wrapped } = createFileKey(keys, "a");
    const ciphertext = await collect(encryptFile({ key, id: "a" }, inChunks(plaintext)));

    expect(ciphertext.length).toBe(encryptedSize(size));
    expect(plaintext.equals(await readStoredFile({ masterKey, fileId: "a", wrappedKey: wrapped, ciphertext }))).toBe(
      true,
    );
    expect(plaintext.equals(await collect(decryptFile({ key, id: "a", size }, readerOf(ciphertext))))).toBe(true);
  },
);

test("a reader that follows the manual decrypts a column, in its own row only", async () => {
  const place = { column: "files.name", rowId: "a" };
  const stored = encryptColumn(keys, place, "แบบ, Owner's (A).pdf");
  expect(await readColumn({ masterKey, ...place, stored })).toBe("แบบ, Owner's (A).pdf");
  await expect(readColumn({ masterKey, ...place, rowId: "b", stored })).rejects.toThrow();
});
