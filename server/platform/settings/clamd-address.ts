import type { NetConnectOpts } from "node:net";
import { z } from "zod";

const DEFAULT_PORT = 3310;

/** The setting: `tcp://host:port`, `unix:///path`, or the socket's path alone. */
export const clamdAddress = z.string().transform((text, check): NetConnectOpts => {
  const path = /^(?:unix:(?:\/\/)?)?(\/[^/].*)$/.exec(text)?.[1];
  if (path) return { path };
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url?.protocol === "tcp:" && url.hostname && url.pathname.length <= 1)
    return { host: url.hostname.replace(/^\[|\]$/g, ""), port: Number(url.port || DEFAULT_PORT) };
  check.addIssue("must look like tcp://127.0.0.1:3310 or unix:///run/clamav/clamd.ctl");
  return z.NEVER;
});
