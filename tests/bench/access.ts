import { equal, ok } from "node:assert/strict";
import { eq } from "drizzle-orm";
import { documents } from "@/db/schema";
import { findDocument, loadDocuments } from "@/server/features/documents/find-document";
import { authenticate } from "@/server/guard/caller/authenticate";
import { systemContext } from "@/server/guard/context";
import { holdsOn } from "@/server/guard/reach/ways";
import { sessionOf } from "../support/people";
import { startSite } from "../support/site";
import { vouchForAll } from "../support/vouch";
import { growDocuments, seedLargeSite } from "./large-site";
import { millisecondsOf, percentile } from "./measure";

const ROUNDS = 100;
const CHECKS = 2000;
const PAGE = 50;

const people = { Superadmin: "admin", "Contract user": "user1", "Organization user": "user0" };
const narrow = Object.keys(people).slice(1);

/** Median times of the first page. The callers take turns, so that a busy moment slows them all alike. */
async function firstPages(site, { rounds = ROUNDS, ...input } = {}) {
  const callers = [];
  for (const [name, username] of Object.entries(people))
    callers.push({ name, client: await sessionOf(site, username), times: [] });
  for (let round = 0; round < rounds; round++) {
    for (const { client, times } of callers) {
      const ask = async () => ok((await client.query("documents.list", { limit: PAGE, ...input })).items.length >= 40);
      times.push(await millisecondsOf(ask));
    }
  }
  return Object.fromEntries(callers.map(({ name, times }) => [name, percentile(times, 50)]));
}

/** From a request's token to the verdict on a document, of which half are in reach; and the same with its loading. */
async function checks(site) {
  const ctx = systemContext(site.runtime);
  const headers = new Headers((await sessionOf(site, people["Contract user"])).headers);
  const [own, others] = await Promise.all([2, 400].map((id) => loadDocuments(ctx, eq(documents.contractId, id))));
  const verdicts = [];
  const loads = [];
  for (let index = 0; index < CHECKS; index++) {
    const allowed = index % 2 === 0;
    const document = (allowed ? own : others)[index % own.length];
    const check = async () =>
      equal(holdsOn((await authenticate(ctx, headers)).actor, "document.read", document), allowed);
    verdicts.push(await millisecondsOf(check));
    if (allowed)
      loads.push(
        await millisecondsOf(async () => findDocument(await authenticate(ctx, headers), document.id, "document.read")),
      );
  }
  return [
    { name: "Permission check, median", value: percentile(verdicts, 50) * 1000, unit: "µs", under: 1000 },
    { name: "Permission check, 95th percentile", value: percentile(verdicts, 95) * 1000, unit: "µs" },
    { name: "The same with loading the document, median", value: percentile(loads, 50) * 1000, unit: "µs" },
  ];
}

export async function access() {
  const site = await startSite();
  try {
    await seedLargeSite(site);
    await growDocuments(site, 20_000);
    await vouchForAll(site.runtime);
    // Unmeasured, or the smaller site would pay for the warming up and flatter the larger.
    await firstPages(site);
    const small = await firstPages(site);
    await growDocuments(site, 200_000);
    await vouchForAll(site.runtime);
    const large = await firstPages(site);
    const figures = [
      ...(await checks(site)),
      ...Object.keys(people).flatMap((name) => [
        { name: `${name}'s first page of 20,000`, value: small[name], unit: "ms" },
        { name: `${name}'s first page of 200,000`, value: large[name], unit: "ms" },
      ]),
      ...narrow.flatMap((name) => [
        { name: `${name} against Superadmin`, value: large[name] / large.Superadmin, unit: "×", under: 2 },
        { name: `${name}, 200,000 against 20,000`, value: large[name] / small[name], unit: "×", under: 2 },
      ]),
    ];
    for (const sort of ["number", "title", "date"]) {
      for (const [name, value] of Object.entries(await firstPages(site, { sort, rounds: 5 })))
        figures.push({ name: `${name}'s first page by ${sort}`, value, unit: "ms" });
    }
    return figures;
  } finally {
    await site.stop();
  }
}
