import { createServer } from "node:http";
import next from "next";
import { prepareFirstAdministrator } from "@/server/features/auth/first-administrator";
import { systemContext } from "@/server/guard/context";
import { type Runtime, shareRuntime } from "@/server/guard/runtime";
import { packageRoot } from "@/server/platform/system/package-root";
import { chores } from "../chores";
import { openRuntime, prepareFolders, type RuntimeOptions } from "../open-runtime";
import { repeatChores } from "../repeat-chores";
import { withBrotliScripts } from "./brotli-scripts";
import { withDirectRoutes } from "./direct-routes";
import { frontDoor } from "./front-door";
import { listen } from "./listen";

export interface RunningServer {
  runtime: Runtime;
  /** Only while there is no user. */
  setUpUrl: string | undefined;
  close(): Promise<void>;
}

export async function startServer(options: RuntimeOptions & { dev?: boolean }): Promise<RunningServer> {
  const { settings, dev = false } = options;
  const cleanUp: (() => Promise<void>)[] = [];
  const close = async (): Promise<void> => {
    for (const step of cleanUp.splice(0)) await step();
  };
  try {
    prepareFolders(settings);
    // The port comes first: if it is taken, nothing else has been started.
    const listener = await listen(settings);
    cleanUp.push(listener.close);
    const opened = await openRuntime(options);
    cleanUp.push(opened.close);
    const { runtime } = opened;
    shareRuntime(runtime);
    const setUpUrl = await prepareFirstAdministrator(systemContext(runtime));

    const { hostname } = new URL(settings.PUBLIC_URL);
    // Next takes this server's `Upgrade` requests for itself, past the front door. Only hot reloading needs them.
    const httpServer = dev ? listener.server : createServer();
    const app = next({ dev, dir: packageRoot(), hostname, port: settings.PORT, httpServer });
    await app.prepare();
    cleanUp.splice(
      1,
      0,
      repeatChores(runtime, [
        ...chores,
        { name: "reload the certificate", everyMs: 5000, run: listener.reloadCertificate },
      ]),
      () => app.close(),
    );
    const toNext = app.getRequestHandler();
    // In development Next serves everything, so that a change is reloaded.
    listener.serve(frontDoor(runtime, dev ? toNext : withDirectRoutes(withBrotliScripts(toNext))));
    return { runtime, setUpUrl, close };
  } catch (error) {
    await close();
    throw error;
  }
}
