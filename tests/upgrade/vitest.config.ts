import { defineConfig } from "vitest/config";
import { keepScratchInMemory } from "../support/scratch-in-memory.ts";

keepScratchInMemory();

export default defineConfig({
  test: {
    include: ["tests/upgrade/*.test.ts"],
    testTimeout: 120_000,
    // The first run installs and builds the release.
    hookTimeout: 900_000,
  },
});
