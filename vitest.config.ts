import { readFileSync } from "node:fs";
import { join } from "node:path";
import { defineConfig } from "vitest/config";
import { BaseSequencer, type TestSpecification } from "vitest/node";
import { listFiles } from "./scripts/setup/sources.js";
import { keepScratchInMemory } from "./tests/support/scratch-in-memory.ts";

keepScratchInMemory();

const files = listFiles("tests").filter((path) =>
  /^tests\/(?!package\/|manual\/|upgrade\/|bench\/).*\.test\.ts$/.test(path),
);
const mocking = files.filter((path) => readFileSync(join(import.meta.dirname, path), "utf8").includes("vi.mock("));

const LONGEST =
  /\/(search|ocr|faults|several-machines|start-up|rotation|access-model|random-histories|across-processes|shipping|commands|demo|export\.unit)\.test/;

/** The longest files first, so that none is left to run alone at the end; but a mocking one would end a shared process. */
class LongestFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const rank = ({ moduleId, project }: TestSpecification): number =>
      project.config.isolate ? 2 : Number(LONGEST.test(moduleId));
    return (await super.sort(files)).sort((a, b) => rank(b) - rank(a));
  }
}

export default defineConfig({
  resolve: { alias: { "@": import.meta.dirname } },
  test: {
    // Loading the server and Next takes seconds, so files share a process. A mock of a module needs a fresh one.
    projects: [
      { extends: true, test: { name: "shared", include: files, exclude: mocking, isolate: false } },
      { extends: true, test: { name: "mocking", include: mocking } },
    ],
    setupFiles: "tests/support/before-each-file.ts",
    pool: "forks",
    sequence: { sequencer: LongestFirst },
    maxWorkers: 3,
    testTimeout: 120_000,
    hookTimeout: 300_000,
  },
});
