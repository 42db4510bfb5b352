import { ok } from "node:assert/strict";
import { sessionOf } from "../support/people";
import { startSite } from "../support/site";
import { seedLargeSite } from "./large-site";
import { millisecondsOf, percentile } from "./measure";
import { growSearchable } from "./searchable-site";
import { QUERIES } from "./site-text";

const ROUNDS = 3;

const people = { Superadmin: "admin", "Contract user": "user1", "Organization user": "user0" };

/** The times of first pages over HTTPS, by caller and kind of query. The first round counts too, since a real query is seldom warm. */
async function measure(site, rounds = ROUNDS) {
  const times = {};
  for (const [name, username] of Object.entries(people)) {
    const client = await sessionOf(site, username);
    times[name] = Object.fromEntries(Object.keys(QUERIES).map((kind) => [kind, []]));
    for (let round = 0; round < rounds; round++) {
      for (const [kind, list] of Object.entries(QUERIES)) {
        let found = 0;
        for (const query of list) {
          const time = await millisecondsOf(async () => {
            found += (await client.query("documents.list", { query, sort: "relevance" })).items.length;
          });
          times[name][kind].push(time);
        }
        ok(found > 0 || (kind === "rare" && username !== "admin"), `${name} found nothing by ${kind} queries`);
      }
    }
  }
  return times;
}

async function sortedPages(site, name) {
  const client = await sessionOf(site, people[name]);
  const figures = [];
  for (const sort of ["number", "title", "date"]) {
    for (const [what, query] of [["pages"], ["searches", "ก่อสร้าง"]]) {
      const times = [];
      for (const order of ["asc", "desc"]) {
        let cursor = null;
        const turnPage = async () => {
          cursor = (await client.query("documents.list", { sort, order, query, cursor })).nextCursor;
        };
        for (let page = 0; page < 5; page++) times.push(await millisecondsOf(turnPage));
      }
      const value = percentile(times, 90);
      figures.push({ name: `${name}'s ${what} by ${sort}, 200,000, p90`, value, unit: "ms", under: 100 });
    }
  }
  return figures;
}

export async function search() {
  const site = await startSite();
  try {
    await seedLargeSite(site);
    await site.sql("create table bench_contents like search_postings");
    await growSearchable(site, 0, 20_000);
    // Unmeasured, or the smaller site would pay for the warming up and flatter the larger.
    await measure(site, 1);
    const small = await measure(site);
    await growSearchable(site, 20_000, 200_000);
    const large = await measure(site);
    const p90 = (times, kind) => percentile(kind ? times[kind] : Object.values(times).flat(), 90);
    const sizes = await site.sql(
      "select table_name as name, data_length as bytes from information_schema.tables where table_name in ('search_postings', 'file_texts')",
    );
    return [
      ...Object.keys(people).flatMap((name) => [
        { name: `${name}, 20,000, p90`, value: p90(small[name]), unit: "ms", under: 100 },
        ...Object.keys(QUERIES).map((kind) => ({ name: `  ${kind}`, value: p90(small[name], kind), unit: "ms" })),
        { name: `${name}, 200,000, p90`, value: p90(large[name]), unit: "ms", under: 100 },
        ...Object.keys(QUERIES).map((kind) => ({ name: `  ${kind}`, value: p90(large[name], kind), unit: "ms" })),
        { name: `${name}, 200,000 against 20,000`, value: p90(large[name]) / p90(small[name]), unit: "×", under: 3 },
      ]),
      ...(await sortedPages(site, "Superadmin")),
      ...(await sortedPages(site, "Contract user")),
      ...sizes.map(({ name, bytes }) => ({ name: `${name} of 200,000`, value: bytes / 1e6, unit: "MB" })),
    ];
  } finally {
    await site.stop();
  }
}
