import { ok } from "node:assert/strict";
import { addPerson, atOrganization } from "../support/people";
import { startSite } from "../support/site";
import { seedLargeSite } from "./large-site";
import { millisecondsOf, percentile } from "./measure";
import { growSearchable } from "./searchable-site";
import { sendTransmittals } from "./sent-site";
import { RARE_ENGLISH, RARE_THAI } from "./site-text";

const ROUNDS = 5;
const queries = [
  "concrete",
  "ก่อสร้าง",
  "quay wall",
  "TR-0042",
  "RFA-STR-00",
  RARE_ENGLISH[900],
  RARE_ENGLISH[4000],
  RARE_THAI[300],
  "zzyzx",
];

async function issueLargest(client) {
  const items = [];
  for (let index = 0; index < 500; index++) {
    const { id } = await client.mutate("documents.create", {
      project: "P1",
      contract: "C1",
      number: `BIG-${index}`,
      title: "Pile layout",
    });
    await client.upload(id, `drawing ${index}`, { name: "drawing.dwg", draft: true });
    items.push({ documentId: id });
  }
  const draft = await client.mutate("transmittals.create", {
    project: "P1",
    contract: "C1",
    subject: "All",
    purpose: "review",
    to: ["OWNER", "CON1"],
    items,
  });
  return millisecondsOf(() => client.mutate("transmittals.issue", draft));
}

export async function transmittals() {
  const site = await startSite();
  try {
    await seedLargeSite(site);
    await growSearchable(site, 0, 200_000);
    await sendTransmittals(site);
    const figures = [];
    const at = (code) => addPerson(site, code, [["Document Control", atOrganization(code)]]);
    for (const code of ["CONS", "CON1"]) {
      const client = await at(code);
      const times = { inbox: [], counts: [], search: [] };
      let found = 0;
      for (let round = 0; round < ROUNDS; round++) {
        for (const query of queries) {
          times.inbox.push(
            await millisecondsOf(async () =>
              ok((await client.query("transmittals.list", { box: "in" })).items.length > 0),
            ),
          );
          times.counts.push(await millisecondsOf(() => client.query("transmittals.counts")));
          times.search.push(
            await millisecondsOf(async () => {
              found += (await client.query("transmittals.list", { box: "in", query })).items.length;
            }),
          );
        }
      }
      ok(found > 0);
      const [{ held }] = await site.sql(
        "select count(*) as held from transmittal_recipients join organizations on id = organization_id where code = ?",
        [code],
      );
      for (const [what, samples] of Object.entries(times))
        figures.push({
          name: `${code}, who received ${held}: ${what}, p90`,
          value: percentile(samples, 90),
          unit: "ms",
          under: 100,
        });
    }
    return [
      ...figures,
      { name: "Issuing 500 items, all drafts", value: await issueLargest(await at("CONS")), unit: "ms", under: 2000 },
    ];
  } finally {
    await site.stop();
  }
}
