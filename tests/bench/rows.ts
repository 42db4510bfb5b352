import { ok } from "node:assert/strict";
import { verifyLog } from "@/server/features/audit/proof/verify";
import { watchRights } from "@/server/features/audit/rows/watch-rights";
import { systemContext } from "@/server/guard/context";
import { fileLetter } from "../support/parties";
import { atProject } from "../support/people";
import { addUser, layOutProject, PASSWORD, scratchInstance } from "../support/scratch";
import { serveInstance } from "../support/server-process";
import { startSite } from "../support/site";
import { vouchForAll } from "../support/vouch";
import { startAlteredServer } from "./altered-server";
import { growDocuments, seedLargeSite } from "./large-site";
import { medianOf, ratioOf, sideBySide } from "./side-by-side";

const CONNECTIONS = 8;
const ROUND_MS = 1500;
const DOCUMENTS = 200_000;

const withoutChecks = {
  file: /server\/guard\/rows\/checked-database\.ts$/,
  from: "if (!namesProvenRows(config)) return",
  to: "return",
};

/** The same code with the checks of reads taken out, or else the built checkout that ROWS_BASELINE names. */
async function startBaseline() {
  const checkout = process.env.ROWS_BASELINE;
  if (!checkout) return startAlteredServer("unchecked", withoutChecks);
  return serveInstance(await scratchInstance(), [process.execPath, "dist/bollard.js"], checkout);
}

async function readerOf(server) {
  const admin = await server.signInAsAdmin();
  await layOutProject(admin);
  for (let count = 0; count < 60; count++)
    await fileLetter(admin, { originator: "CON1", recipients: ["CONS", "OWNER"] });
  await addUser(admin, "reader");
  await admin.mutate("access.grant", { username: "reader", role: "Viewer", scope: atProject() });
  return server.anonymous.signIn("reader", PASSWORD);
}

async function msPerCall(call) {
  const began = performance.now();
  let calls = 0;
  async function keepCalling() {
    for (; performance.now() < began + ROUND_MS; calls++) await call();
  }
  await Promise.all(Array.from({ length: CONNECTIONS }, keepCalling));
  return (performance.now() - began) / calls;
}

async function costOfChecks() {
  const servers = [await serveInstance(await scratchInstance(), [process.execPath, "dist/bollard.js"])];
  try {
    servers.push(await startBaseline());
    const [checked, baseline] = [await readerOf(servers[0]), await readerOf(servers[1])];
    const figures = [];
    for (const [name, call, under] of [
      ["auth.me", (client) => client.query("auth.me"), 105],
      [
        "A page of 50 documents",
        async (client) => ok((await client.query("documents.list", { limit: 50 })).items.length === 50),
        115,
      ],
    ]) {
      const contestants = {
        checked: () => msPerCall(() => call(checked)),
        baseline: () => msPerCall(() => call(baseline)),
      };
      const times = await sideBySide(contestants, { rounds: 11, warmUp: 3 });
      figures.push(
        medianOf(name, times.checked, "ms"),
        ratioOf(`${name}, against the baseline`, times.checked, times.baseline, "%", { under }),
      );
    }
    return figures;
  } finally {
    for (const server of servers) await server.stop();
  }
}

async function secondsOf(work) {
  const began = performance.now();
  await work();
  return (performance.now() - began) / 1000;
}

async function costAtScale() {
  const site = await startSite();
  try {
    await seedLargeSite(site);
    await growDocuments(site, DOCUMENTS);
    const vouching = await secondsOf(() => vouchForAll(site.runtime));
    const ctx = systemContext(site.runtime);
    let verdict;
    const verifying = await secondsOf(async () => {
      verdict = await verifyLog(ctx);
    });
    ok(verdict.ok, JSON.stringify(verdict.findings));
    await watchRights(ctx);
    return [
      { name: `Rows of a site with ${DOCUMENTS} documents`, value: verdict.rows, unit: "" },
      { name: "Finding that they have no digests, and giving them theirs", value: vouching, unit: "s" },
      { name: "Verifying them", value: verifying, unit: "s" },
      { name: "One pass over the rights of 5,000 users", value: await secondsOf(() => watchRights(ctx)), unit: "s" },
    ];
  } finally {
    await site.stop();
  }
}

export const rows = async () => [...(await costOfChecks()), ...(await costAtScale())];
