import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["tests/manual/*.test.ts"],
    // Each test goes on from where the one before left the server.
    bail: 1,
    disableConsoleIntercept: true,
    testTimeout: 1_200_000,
    hookTimeout: 1_200_000,
    expect: { poll: { timeout: 120_000, interval: 1000 } },
  },
});
