import { ok } from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { scratchInstance } from "../support/scratch";
import { serveInstance } from "../support/server-process";
import { RELEASES } from "../upgrade/releases";
import { millisecondsOf } from "./measure";

/** With npm's cache and the machine's MariaDB at hand, so that the network sets neither's pace. */
async function firstStart(commit) {
  const instance = await scratchInstance({ ADMIN_USERNAME: "", ADMIN_PASSWORD: "" });
  const clone = join(instance.folder, "clone");
  let server;
  try {
    execFileSync("git", ["clone", "--quiet", "--no-checkout", ".", clone]);
    execFileSync("git", ["-C", clone, "checkout", "--quiet", commit]);
    const npmSettings = Object.entries(process.env).filter(([name]) =>
      /^npm_config_(registry|cache|userconfig)$/i.test(name),
    );
    const ms = await millisecondsOf(async () => {
      server = await serveInstance(
        { ...instance, env: { ...instance.env, ...Object.fromEntries(npmSettings) } },
        undefined,
        clone,
      );
    });
    ok(server.setUpUrl);
    const kibibytes = Number.parseInt(String(execFileSync("du", ["-sk", join(clone, "node_modules")])), 10);
    return { seconds: ms / 1000, megabytes: kibibytes / 1024 };
  } finally {
    await server?.stop();
    rmSync(instance.folder, { recursive: true, force: true });
  }
}

export async function freshClone() {
  const { version, commit } = RELEASES[0];
  const [before, now] = [await firstStart(commit), await firstStart("HEAD")];
  return [
    { name: `To the set-up link, ${version}`, value: before.seconds, unit: "s" },
    { name: "To the set-up link, today", value: now.seconds, unit: "s" },
    { name: "Today against that release", value: now.seconds / before.seconds, unit: "×", under: 1 },
    { name: `node_modules, ${version}`, value: before.megabytes, unit: "MB" },
    { name: "node_modules, today", value: now.megabytes, unit: "MB" },
  ];
}
