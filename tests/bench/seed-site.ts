import { writeFileSync } from "node:fs";
import { join } from "node:path";

// Runs in a checkout of any age, and fills a site with that checkout's own code, so that its rows and index are its own.
const [folder, documents, users, withTransmittals] = process.argv.slice(2);
const own = (path) => import(join(process.cwd(), "tests", path));
const { startSite } = await own("support/site.ts");
const { addPerson, atOrganization, sessionOf } = await own("support/people.ts");
const { CONTRACTS, seedLargeSite } = await own("bench/large-site.ts");
const { growSearchable } = await own("bench/searchable-site.ts");

const site = await startSite();
await seedLargeSite(site);
await growSearchable(site, 0, Number(documents));
if (withTransmittals) await (await own("bench/sent-site.ts")).sendTransmittals(site);
// Each user gets a session without hashing, and a document of their own firm's.
const theirs = await site.sql("select id from documents where search_slot >= ? order by search_slot limit ?", [
  4 * CONTRACTS,
  Number(users),
]);
const tokenOf = ({ headers }) => headers.authorization.replace("Bearer ", "");
const accounts = [];
for (const [number, { id }] of theirs.entries())
  accounts.push({ documentId: id, token: tokenOf(await sessionOf(site, `user${number}`)) });
const consultant = await addPerson(site, "CONS", [["Document Control", atOrganization("CONS")]]);
accounts.push({ token: tokenOf(consultant) }, { token: tokenOf(await sessionOf(site)) });
await site.dispatcher?.destroy();
await site.close();
writeFileSync(join(folder, "site.json"), JSON.stringify({ env: site.env, accounts }));
process.exit(0);
