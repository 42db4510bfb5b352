import { expect, test } from "vitest";
import { randomToken, sha256 } from "@/server/platform/crypto/secrets";
import { watchRandomSource } from "@/tests/support/random-source";

test("a token is 256 bits from the system's random source, and fits in a URL", () => {
  const wasDrawn = watchRandomSource();
  const token = randomToken();
  expect(token).toMatch(/^[\w-]{43}$/);
  expect(wasDrawn(Buffer.from(token, "base64url"))).toBe(true);
});

test("a digest is SHA-256 in hex", () => {
  expect(sha256("abc")).toBe("ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
});
