import { inspect } from "node:util";
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { decryptColumn, encryptColumn, keyedHash } from "@/server/platform/crypto/column-cipher";
import { isDamaged } from "@/server/platform/crypto/damage";
import { createFileKey, unwrapFileKey } from "@/server/platform/crypto/file-key";
import { createKeyRing } from "@/server/platform/crypto/key-ring";

const OLD_KEY = "ab".repeat(32);
const NEW_KEY = "cd".repeat(32);
const keys = createKeyRing(OLD_KEY);
const place = { column: "users.email", rowId: "1" };

function errorOf(action: () => unknown): unknown {
  try {
    action();
  } catch (error) {
    return error;
  }
}

test("any text comes back from ASCII of the documented length", () => {
  fc.assert(
    fc.property(fc.string({ unit: "binary" }), (text) => {
      const stored = encryptColumn(keys, place, text);
      expect(stored).toMatch(/^[\w.-]+$/);
      expect(stored).toHaveLength(20 + Math.ceil((4 * (Buffer.byteLength(text) + 28)) / 3));
      expect(decryptColumn(keys, place, stored)).toBe(text);
    }),
    { seed: 1 },
  );
});

test("equal values do not look equal once encrypted", () => {
  expect(encryptColumn(keys, place, "a")).not.toBe(encryptColumn(keys, place, "a"));
});

test.each([
  { column: "users.email", rowId: "2" },
  { column: "users.phone", rowId: "1" },
  { column: "users.email1", rowId: "" },
])("a value copied to $column of row $rowId does not decrypt", (elsewhere) => {
  const stored = encryptColumn(keys, place, "somchai@example.com");
  expect(errorOf(() => decryptColumn(keys, elsewhere, stored))).toSatisfy(isDamaged);
});

test("a value that is cut, or has any character changed, counts as damaged", () => {
  const stored = encryptColumn(keys, place, "somchai");
  for (let at = 0; at < stored.length; at++) {
    const changed = stored.slice(0, at) + String.fromCharCode(stored.charCodeAt(at) + 1) + stored.slice(at + 1);
    expect(errorOf(() => decryptColumn(keys, place, changed))).toSatisfy(isDamaged);
    expect(errorOf(() => decryptColumn(keys, place, stored.slice(0, at)))).toSatisfy(isDamaged);
  }
});

test("each file gets its own key, which unwraps for that file alone and never as a column", () => {
  const { key, wrapped } = createFileKey(keys, "a");
  expect(unwrapFileKey(keys, "a", wrapped)).toEqual(key);
  expect(createFileKey(keys, "a").key).not.toEqual(key);
  expect(errorOf(() => unwrapFileKey(keys, "b", wrapped))).toSatisfy(isDamaged);
  expect(errorOf(() => decryptColumn(keys, { column: "files.wrapped_key", rowId: "a" }, wrapped))).toSatisfy(isDamaged);
});

test("a previous key still decrypts, while new values need only the current key", () => {
  const both = createKeyRing(NEW_KEY, [OLD_KEY]);
  expect(both.has(keys.currentId)).toBe(true);
  expect(decryptColumn(both, place, encryptColumn(keys, place, "old"))).toBe("old");
  expect(decryptColumn(createKeyRing(NEW_KEY), place, encryptColumn(both, place, "new"))).toBe("new");
});

test("a value under a key that is not configured fails with that key's id", () => {
  const other = createKeyRing(NEW_KEY);
  const error = errorOf(() => decryptColumn(other, place, encryptColumn(keys, place, "old")));
  expect(other.has(keys.currentId)).toBe(false);
  expect(error).toSatisfy(isDamaged);
  expect(String(error)).toContain(keys.currentId);
});

test.each(["", "ab".repeat(31), "ab".repeat(33), `${"ab".repeat(31)}zz`])("the master key %j is refused", (key) => {
  expect(() => createKeyRing(key)).toThrow("64 hex digits");
  expect(() => createKeyRing(OLD_KEY, [key])).toThrow("64 hex digits");
});

test("a key ring that ends up in a log shows nothing but its id", () => {
  expect(JSON.parse(JSON.stringify(keys))).toEqual({ currentId: keys.currentId });
  expect(inspect(keys, { depth: null })).not.toMatch(/ab ?ab ?ab/);
});

test("a keyed hash depends on the key, the purpose and the text", () => {
  const hash = keyedHash(keys, "email", "a");
  expect(keyedHash(createKeyRing(OLD_KEY.toUpperCase()), "email", "a")).toBe(hash);
  expect(keyedHash(createKeyRing(NEW_KEY), "email", "a")).not.toBe(hash);
  expect(keyedHash(keys, "phone", "a")).not.toBe(hash);
  expect(keyedHash(keys, "email", "b")).not.toBe(hash);
});

test("damage is recognised by another copy of the module", async () => {
  vi.resetModules();
  const copy = await import("@/server/platform/crypto/damage");
  expect(copy.isDamaged).not.toBe(isDamaged);
  expect(errorOf(() => decryptColumn(keys, place, "v2.x.y"))).toSatisfy(copy.isDamaged);
});
