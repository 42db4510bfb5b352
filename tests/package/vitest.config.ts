import { join } from "node:path";
import { defineConfig } from "vitest/config";

// The scratch folder stays on the disk: programs are run from it, which /dev/shm may forbid.
export default defineConfig({
  resolve: { alias: { "@": join(import.meta.dirname, "../..") } },
  test: {
    include: ["tests/package/*.test.ts"],
    // Each file installs and builds, and the one can use the processor while the other waits for the disk.
    maxWorkers: 2,
    testTimeout: 900_000,
    hookTimeout: 300_000,
  },
});
