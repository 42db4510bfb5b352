import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Pool } from "undici";

const CONNECTIONS = 64;
const BATCH = `/api/trpc/${Array(4).fill("documents.list")}?batch=1`;

/** Keeps more requests waiting than a server takes, until `end`. It resolves at the first refusal, and gives that. */
export async function flood(server, { headers }) {
  const ca = readFileSync(join(server.dataDir, "tls/cert.pem"));
  const pool = new Pool(server.url, { connections: CONNECTIONS, connect: { ca } });
  let goesOn = true;
  let callers;
  const first = new Promise((refused, failed) => {
    async function keepCalling() {
      while (goesOn) {
        const answer = await pool.request({ method: "GET", path: BATCH, headers });
        const text = await answer.body.text();
        if (answer.statusCode !== 503) continue;
        refused({ retryAfter: answer.headers["retry-after"], ...JSON.parse(text).error });
        await sleep(5);
      }
    }
    callers = Promise.all(Array.from({ length: CONNECTIONS }, keepCalling)).catch(failed);
  });
  async function end() {
    goesOn = false;
    await callers;
    await pool.destroy();
  }
  return { refusal: await first, end };
}
