import crypto from "node:crypto";
import { syncBuiltinESMExports } from "node:module";
import { onTestFinished, vi } from "vitest";

/** Tells whether bytes are, whole and unchanged, what the system's random source gave since. No statistic could show that. */
export function watchRandomSource() {
  const source = vi.spyOn(crypto, "randomBytes");
  syncBuiltinESMExports();
  onTestFinished(() => {
    source.mockRestore();
    syncBuiltinESMExports();
  });
  return (bytes) => source.mock.results.some(({ value }) => value?.equals(bytes));
}
