import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { parse } from "dotenv";
import { decodeJwt, decodeProtectedHeader, SignJWT } from "jose";
import { serveInstance } from "../support/server-process";
import { runSql } from "../support/sql";
import { buildRelease } from "../upgrade/build-release";
import { RELEASES } from "../upgrade/releases";

export const USERS = 1000;
export const TODAY = { name: "today", checkout: join(import.meta.dirname, "../..") };

export const firstRelease = () => ({ name: RELEASES[0].version, checkout: buildRelease(RELEASES[0]) });

/** A run outlasts the 15 minutes of a token, and a site that is kept outlasts them by far. */
function prolonged(token, secret) {
  return new SignJWT(decodeJwt(token))
    .setProtectedHeader(decodeProtectedHeader(token))
    .setExpirationTime("3h")
    .sign(Buffer.from(secret));
}

/** A large site, made by the build that will serve it. With BENCH_SITES it is kept in that folder for the next run. */
export async function seededSite({ name, checkout }, documents, { transmittals = false } = {}) {
  const kept = process.env.BENCH_SITES;
  const home = kept
    ? join(kept, `${name}-${documents}${transmittals ? "-sent" : ""}`)
    : mkdtempSync(join(tmpdir(), "bollard-"));
  if (!existsSync(join(home, "site.json"))) {
    mkdirSync(home, { recursive: true });
    const script = join(import.meta.dirname, "seed-site.ts");
    const how = ["--max-old-space-size=8000", "--import", "tsx", script];
    execFileSync(process.execPath, [...how, home, documents, USERS, transmittals ? "yes" : ""], {
      cwd: checkout,
      env: { ...process.env, NODE_ENV: "production", TMPDIR: home },
      stdio: ["ignore", "ignore", "inherit"],
    });
  }
  const seeded = JSON.parse(readFileSync(join(home, "site.json"), "utf8"));
  const { JWT_SECRET } = parse(readFileSync(seeded.env.ENV_FILE));
  const accounts = await Promise.all(
    seeded.accounts.map(async (account) => ({ ...account, token: await prolonged(account.token, JWT_SECRET) })),
  );
  const servers = [];
  return {
    editors: accounts.slice(0, USERS),
    consultant: accounts[USERS],
    superadmin: accounts[USERS + 1],
    databasePid: () => Number(readFileSync(join(seeded.env.DATA_DIR, "mariadb-run/mariadb.pid"), "utf8")),
    /** Or one measure would pay for reading the uploads of the one before. */
    async untilIndexed() {
      const waiting = "select 1 from files where text_state = 'waiting' limit 1";
      while ((await runSql(seeded.env.DATA_DIR, waiting)).length > 0) await sleep(200);
    },
    async serve(settings = {}, command = undefined) {
      // An empty value is the product's default.
      const url = `https://localhost:${seeded.env.PORT}`;
      const env = {
        ...seeded.env,
        RATE_LIMIT_PER_MINUTE: "",
        ACCEPTED_FILE_TYPES: "",
        MAX_QUEUE_MS: "",
        PUBLIC_URL: url,
        ...settings,
      };
      const instance = { env, dataDir: env.DATA_DIR, url: `https://localhost:${env.PORT}` };
      servers.unshift(await serveInstance(instance, command, checkout));
      return servers[0];
    },
    async close() {
      for (const server of servers) await server.signal("SIGTERM");
      if (!kept) rmSync(home, { recursive: true, force: true });
    },
  };
}
