import { ok } from "node:assert/strict";
import { connect } from "./crowd";
import { millisecondsOf, percentile } from "./measure";
import { seededSite, TODAY } from "./seeded-site";
import { QUERIES } from "./site-text";

const SIZES = [100_000, 1_000_000];
const ROUNDS = 2;
const words = Object.values(QUERIES).flat();
const sorts = ["created", "updated", "number", "title", "date"];

/** What each caller asks for: always a first page of 50. */
const jobs = {
  list: [...sorts, ...sorts].map((sort, at) => ["documents.list", { sort, order: at < sorts.length ? "desc" : "asc" }]),
  search: words.map((query) => ["documents.list", { query, sort: "relevance" }]),
  inbox: [{}, { awaiting: true }, { overdue: true }, { unopened: true }]
    .map((filter) => ["transmittals.list", { box: "in", ...filter }])
    .concat([["transmittals.counts", {}]]),
  "inbox search": words.filter((_, at) => at % 4 === 0).map((query) => ["transmittals.list", { box: "in", query }]),
};

const callers = {
  Superadmin: (site) => site.superadmin,
  "The consultant": (site) => site.consultant,
  "A contractor's organization": (site) => site.editors[0],
  "A contract's user": (site) => site.editors[1],
};

export async function million() {
  const [sites, servers] = [[], []];
  try {
    for (const documents of SIZES) {
      sites.push(await seededSite(TODAY, documents, { transmittals: true }));
      servers.push(await sites.at(-1).serve({ RATE_LIMIT_PER_MINUTE: "100000" }));
    }
    const figures = [];
    for (const [caller, accountAt] of Object.entries(callers)) {
      const users = sites.map((site, at) => connect(servers[at], accountAt(site)));
      for (const [job, calls] of Object.entries(jobs)) {
        const times = [[], []];
        // The first round counts too, since a real query is seldom warm. A search that is given up counts with its time.
        for (const call of Array(ROUNDS).fill(calls).flat())
          for (const [at, user] of users.entries())
            times[at].push(
              await millisecondsOf(() => user.query(...call).catch((error) => ok(/^422/.test(error.message), error))),
            );
        const [small, large] = times.map((each) => percentile(each, 90));
        figures.push(
          { name: `${caller}, ${job}: p90`, value: large, unit: "ms", under: 150 },
          { name: `  against ${small.toFixed(0)} ms at 100,000`, value: large / small, unit: "×", under: 2 },
        );
      }
      await Promise.all(users.map((user) => user.leave()));
    }
    return figures;
  } finally {
    for (const site of sites) await site.close();
  }
}
