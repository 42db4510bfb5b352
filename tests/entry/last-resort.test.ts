import { expect, onTestFinished, test } from "vitest";
import { eventually } from "@/tests/support/files";
import { withMigratedTables } from "@/tests/support/migrated-tables";
import { scratchInstance } from "@/tests/support/scratch";
import { serveInstance } from "@/tests/support/server-process";

const FAULTS = `process.on("SIGUSR2", () => { Promise.reject(new Error("stray rejection")); throw new Error("stray throw"); })`;

test("an error that nothing catches is logged, and the server goes on", async () => {
  const command = [process.execPath, "--no-opt", "--import", `data:text/javascript,${FAULTS}`, "dist/bollard.js"];
  const server = await serveInstance(await withMigratedTables(await scratchInstance()), command);
  onTestFinished(server.stop);
  server.run.child.kill("SIGUSR2");
  const errors = () => server.run.stdout.split("\n").filter((line) => line.includes('"level":"error"'));
  for (const cause of ["stray throw", "stray rejection"]) await eventually(() => errors().join()).toContain(cause);
  expect((await server.anonymous.fetch("/api/health")).status).toBe(200);
});
