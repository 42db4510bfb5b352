// The process behind `serveInHost`. A message with settings starts a site, and one without stops it.
import { register } from "tsx/esm/api";

// Not by `--import`, which each hashing thread would repeat.
register();
// tsx turns them on, and Node would then read the maps of all of Next.
process.setSourceMapsEnabled(false);
const loading = Promise.all([
  import("./start-anew.ts"),
  import("@/server/platform/settings/load-settings"),
  import("@/server/platform/system/log"),
]);

let server;
process.on("message", async ({ env }) => {
  const [{ startAnew }, { loadSettings }, { createLog }] = await loading;
  try {
    await server?.close();
    const settings = env && loadSettings(env);
    server = env && (await startAnew({ settings, log: createLog(settings.LOG_LEVEL, process.stdout), hashCost: 4 }));
    process.send({ setUpUrl: server?.setUpUrl });
  } catch (error) {
    // Next would swallow it, and leave the test waiting.
    console.error(error);
    process.exit(1);
  }
});

for (const ending of ["disconnect", "SIGTERM"]) {
  process.on(ending, async () => {
    await server?.close();
    process.exit(0);
  });
}
