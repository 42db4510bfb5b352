import { expect, test } from "vitest";
import { randomToken, sha256 } from "@/server/platform/crypto/secrets";

test("a token is 256 fresh bits that fit in a URL", () => {
  expect(randomToken()).toMatch(/^[\w-]{43}$/);
  expect(randomToken()).not.toBe(randomToken());
});

test("a digest is SHA-256 in hex", () => {
  expect(sha256("abc")).toBe("ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
});
