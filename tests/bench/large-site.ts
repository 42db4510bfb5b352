import { v7 as uuid } from "uuid";

export const CONTRACTORS = 100;
export const PROJECTS = 20;
export const CONTRACTS = 500;
export const USERS = 5000;

const BATCH = 5000;
const FIRST_DAY = Date.UTC(2020, 0, 1);
const OWNER = 1;
const CONSULTANT = 2;
const subjects = ["Quay wall", "Fender", "Dredging", "Crane rail", "เสาเข็ม", "งานถมทะเล", "Pavement"];

const range = (count, from = 0) => Array.from({ length: count }, (_, index) => from + index);
const projectOf = (contract) => 1 + ((contract - 1) % PROJECTS);
const contractorOf = (contract) => 3 + (Math.floor((contract - 1) / (CONTRACTS / CONTRACTORS)) % CONTRACTORS);

async function insert(site, table, rows) {
  const columns = Object.keys(rows[0]);
  for (let start = 0; start < rows.length; start += BATCH) {
    const values = rows.slice(start, start + BATCH).map((row) => columns.map((column) => row[column]));
    await site.sql("insert into ?? (??) values ?", [table, columns, values]);
  }
}

/**
 * Fills a new site by SQL. OWNER owns projects P1 to P20; each of the contracts C1 to C500 has OWNER, CONS and one
 * of CON1 to CON100 as parties. user0 to user4999 work for the contractors and have no password. Each is an Editor:
 * every tenth (user0, user10, …) at their organization, the others at one contract.
 */
export async function seedLargeSite(site) {
  const created_at = site.now();
  const named = (id, code) => ({ id, code, name: `${code} name`, created_at });
  const contracts = range(CONTRACTS, 1);
  await insert(site, "organizations", [
    named(OWNER, "OWNER"),
    named(CONSULTANT, "CONS"),
    ...range(CONTRACTORS, 1).map((number) => named(number + 2, `CON${number}`)),
  ]);
  await insert(
    site,
    "projects",
    range(PROJECTS, 1).map((id) => ({ ...named(id, `P${id}`), owner_id: OWNER })),
  );
  await insert(
    site,
    "contracts",
    contracts.map((id) => ({ ...named(id, `C${id}`), project_id: projectOf(id) })),
  );
  await insert(
    site,
    "contract_parties",
    contracts.flatMap((id) =>
      [OWNER, CONSULTANT, contractorOf(id)].map((party) => ({ contract_id: id, organization_id: party })),
    ),
  );

  const [editor] = await site.sql("select id from roles where name = 'Editor'");
  const people = range(USERS).map((number) => ({ number, id: uuid(), contract: 1 + (number % CONTRACTS) }));
  await insert(
    site,
    "users",
    people.map(({ number, id, contract }) => ({
      id,
      username: `user${number}`,
      name: `User ${number}`,
      organization_id: contractorOf(contract),
      created_at,
    })),
  );
  await insert(
    site,
    "grants",
    people.map(({ number, id, contract }) => ({
      id: uuid(),
      user_id: id,
      role_id: editor.id,
      organization_id: number % 10 === 0 ? contractorOf(contract) : null,
      contract_id: number % 10 === 0 ? null : contract,
      created_at,
    })),
  );
}

/**
 * Adds documents until there are `total`, dealt round the contracts. A contractor writes two in three, to the
 * consultant, and a tenth of those are internal; the consultant writes the rest, to the contractor and the owner.
 * `describe` gives columns that replace the usual ones.
 */
export async function growDocuments(site, total, describe = () => ({})) {
  const [{ count }] = await site.sql("select count(*) as count from documents");
  const documents = [];
  const recipients = [];
  for (const number of range(total - count, count)) {
    const contract = 1 + (number % CONTRACTS);
    const turn = Math.floor(number / CONTRACTS);
    const fromContractor = turn % 3 !== 0;
    const internal = fromContractor && turn % 10 === 1;
    const msecs = FIRST_DAY + number * 600_000;
    const id = uuid({ msecs });
    documents.push({
      id,
      project_id: projectOf(contract),
      contract_id: contract,
      number: `C${contract}-${String(turn).padStart(5, "0")}`,
      title: `${subjects[number % subjects.length]} ${(number * 7919) % 10_007}`,
      date: new Date(msecs).toISOString().slice(0, 10),
      originator_id: fromContractor ? contractorOf(contract) : CONSULTANT,
      internal,
      created_at: new Date(msecs),
      updated_at: new Date(msecs),
      // With a slot it is left alone by the indexer, which would otherwise be at work during the measuring.
      search_slot: number,
      ...describe(number, contract, turn),
    });
    const addressed = fromContractor ? [CONSULTANT] : [OWNER, contractorOf(contract)];
    if (!internal) recipients.push(...addressed.map((to) => ({ document_id: id, organization_id: to })));
  }
  await site.sql("update search_index set next_slot = ?", [total]);
  await insert(site, "documents", documents);
  await site.sql(
    "update documents set number_key = natural_sort_key(number), title_key = natural_sort_key(title) where number_key = ''",
  );
  await insert(site, "document_recipients", recipients);
  // InnoDB would refresh its statistics by itself, but at a moment of its own choosing.
  await site.sql("analyze table documents, document_recipients, contracts, projects, users, grants");
}
