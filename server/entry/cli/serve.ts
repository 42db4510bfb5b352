import { format } from "node:util";
import { destination, type Logger } from "pino";
import { loadSettings, unknownSettings } from "@/server/platform/settings/load-settings";
import { refuseIfStrict } from "@/server/platform/settings/strict";
import { createLog } from "@/server/platform/system/log";
import { type RunningServer, startServer } from "../https/start-server";

/** Next reports through the console; this keeps standard output to one JSON object a line. */
function sendConsoleTo(log: Logger): void {
  const levels = { log: "debug", info: "debug", warn: "warn", error: "error" } as const;
  for (const [method, level] of Object.entries(levels)) {
    console[method as keyof typeof levels] = (...parts: unknown[]): void => {
      const error = parts.find((part) => part instanceof Error);
      log[level]({ error }, format(...parts.filter((part) => !(part instanceof Error))));
    };
  }
}

/** On standard error, because the set-up link is a secret and standard output is the log. */
function announce({ runtime: { settings }, setUpUrl }: RunningServer, json: boolean): void {
  const lines = [
    `Bollard is ready at ${settings.PUBLIC_URL}`,
    !settings.TLS_CERT_FILE &&
      !settings.BEHIND_TLS_PROXY &&
      "Its certificate is self-signed, so your browser will warn you.",
    setUpUrl && `Create the first administrator with this one-time link:\n\n    ${setUpUrl}`,
  ].filter(Boolean);
  process.stderr.write(
    json ? `${JSON.stringify({ url: settings.PUBLIC_URL, setUpUrl })}\n` : `\n  ${lines.join("\n  ")}\n\n`,
  );
}

export async function serve(options: { dev?: boolean; json?: boolean }): Promise<void> {
  // Listening from the first moment, so that a signal during the start still stops the database.
  const stopAsked = new Promise((resolve) => {
    for (const signal of ["SIGTERM", "SIGINT", "SIGHUP"]) process.on(signal, resolve);
  });
  const settings = loadSettings(process.env);
  if (options.dev) refuseIfStrict(settings, "serve --dev");
  const log = createLog(settings.LOG_LEVEL, destination({ sync: true }));
  for (const name of unknownSettings(settings))
    log.warn(`${name} in ${settings.ENV_FILE} is no setting, and is ignored`);
  if (!options.dev) sendConsoleTo(log);
  const server = await startServer({ settings, log, dev: options.dev });
  announce(server, options.json ?? false);
  log.info({ signal: await stopAsked }, "stopping");
  await server.close();
  process.exit(0);
}
