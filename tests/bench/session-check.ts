import { ok } from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Pool } from "undici";
import { ACCESS_COOKIE } from "@/server/platform/http/cookie-names";
import { startAlteredServer } from "./altered-server";
import { installPeer, startPeer } from "./peer";
import { medianOf, ratioOf, sideBySide } from "./side-by-side";

const CONNECTIONS = 16;
const ROUND_MS = 1500;

const withEmptyProcedure = {
  file: /server\/entry\/root-router\.ts$/,
  from: "export const appRouter = router({",
  to: `import { open } from "@/server/guard/doors/procedures";
    export const appRouter = router({ empty: open.query(() => "empty"),`,
};
const withoutDirectRoutes = { file: /server\/entry\/https\/start-server\.ts$/, from: "withDirectRoutes(", to: "(" };

/** Every answer is read, because better-auth also answers 200 when it finds no session. */
async function callsPerSecond(pool, { url, headers, expected }) {
  const path = new URL(url).pathname;
  const began = performance.now();
  let calls = 0;
  async function keepCalling() {
    for (; performance.now() < began + ROUND_MS; calls++) {
      const { statusCode, body } = await pool.request({ method: "GET", path, headers });
      const text = await body.text();
      ok(statusCode === 200 && text.includes(expected), text);
    }
  }
  await Promise.all(Array.from({ length: CONNECTIONS }, keepCalling));
  return (calls * 1000) / (performance.now() - began);
}

async function authMe(server) {
  const cookie = `${ACCESS_COOKIE}=${(await server.signInAsAdmin()).accessToken}`;
  return { url: `${server.url}/api/trpc/auth.me`, headers: { cookie }, expected: '"username":"admin"' };
}

export async function sessionCheck() {
  installPeer();
  const started = [];
  const keep = (running) => started.unshift(running) && running;
  try {
    const direct = keep(await startAlteredServer("empty", withEmptyProcedure));
    const throughNext = keep(await startAlteredServer("next", withoutDirectRoutes));
    const peerOnNode = keep(await startPeer(direct, "node"));
    const peerOnNext = keep(await startPeer(direct, "next"));
    const calls = {
      "auth.me": await authMe(direct),
      "An empty public procedure": { url: `${direct.url}/api/trpc/empty`, expected: '"empty"' },
      "better-auth on Next": await peerOnNext.sessionCall("/api/auth"),
      "better-auth on Next, with its cookie cache": await peerOnNext.sessionCall("/api/cached"),
      "better-auth on plain Node": await peerOnNode.sessionCall("/api/auth"),
      "auth.me through Next": await authMe(throughNext),
    };
    const contestants = Object.entries(calls).map(([name, call]) => {
      const { origin } = new URL(call.url);
      const { dataDir } = origin === throughNext.url ? throughNext : direct;
      const connect = { ca: readFileSync(join(dataDir, "tls/cert.pem")) };
      const pool = new Pool(origin, { connections: CONNECTIONS, connect });
      keep({ stop: () => pool.destroy() });
      return [name, () => callsPerSecond(pool, call)];
    });
    const rates = await sideBySide(Object.fromEntries(contestants), { rounds: 7, warmUp: 3 });
    const against = (name, other, unit, target) =>
      ratioOf(`${name} / ${other}`, rates[name], rates[other], unit, target);
    return [
      ...Object.entries(rates).map(([name, samples]) => medianOf(name, samples, "/s")),
      against("auth.me", "better-auth on Next", "×", { over: 8 }),
      against("auth.me", "better-auth on Next, with its cookie cache", "×"),
      against("auth.me", "better-auth on plain Node", "×", { over: 3.5 }),
      against("auth.me through Next", "better-auth on Next", "×"),
      against("auth.me", "An empty public procedure", "%", { over: 80 }),
    ];
  } finally {
    for (const running of started) await running.stop();
  }
}
