import { deepEqual, equal, ok } from "node:assert/strict";

// Each is judged after every step, and returns how many checks it made. They know the rules only as the manual says them.

/** Everything that says what each document is, straight from the tables, and who owns it. */
export async function readDocuments(site) {
  const rows = await site.sql(`select d.id, originator.code as originator, filer.code as filedBy,
      json_array(d.project_id, d.contract_id, d.number, d.title, d.originator_id, d.filed_by_id, d.internal, d.trashed_at, d.kept,
        (select group_concat(organization_id order by organization_id) from document_recipients where document_id = d.id),
        (select group_concat(json_array(r.label, r.position, r.draft, r.withdrawn_at, f.sha256, f.draft, f.withdrawn_at) order by f.id)
          from revisions r join files f on f.revision_id = r.id where r.document_id = d.id)) as state
    from documents d join organizations originator on originator.id = d.originator_id
      left join organizations filer on filer.id = d.filed_by_id`);
  return new Map(rows.map((row) => [row.id, { ...row, state: JSON.stringify(row.state) }]));
}

const isOwn = ({ originator, filedBy }, { organization }) => [originator, filedBy].includes(organization);

/** One check for each document that the mover's organization neither originated nor filed. */
function othersUnchanged({ before, after, mover }) {
  const others = [...before.values()].filter((document) => !isOwn(document, mover));
  for (const document of others) deepEqual(after.get(document.id), document, "another party's document changed");
  return others.length;
}

/** One check for each record of the touched document that an auditor could read before. */
async function recordsStay({ people, document }) {
  let checks = 0;
  for (const auditor of people.filter(({ audits }) => audits)) {
    const earlier = auditor.records.get(document.id) ?? [];
    const now = await auditor.client.all("audit.list", { documentId: document.id });
    const ids = new Set(now.map(({ id }) => id));
    for (const { id, action } of earlier)
      ok(ids.has(id), `${action} ${id} is now hidden from ${auditor.client.username}`);
    auditor.records.set(document.id, now);
    checks += earlier.length;
  }
  return checks;
}

/** Five checks for each unreleased file of the touched document, for one person outside it. */
async function draftsUnseen({ site, people, document, after, random }) {
  const unreleased = new Set((await site.sql("select id from files where draft")).map(({ id }) => id));
  const drafts = document.files.filter(({ id }) => unreleased.has(id));
  if (drafts.length === 0) return 0;
  const { client, records } = random.pick(people.filter((person) => !isOwn(after.get(document.id), person)));
  const { id } = document;
  const tell = (answer) =>
    answer.then(JSON.stringify, (refusal) => (refusal.status < 500 ? "" : Promise.reject(refusal)));
  const answers = [
    await tell(client.query("documents.get", { id })),
    await tell(client.all("documents.history", { id })),
    await (await client.fetch(`/api/exports/files?documents=${id}&revisions=all`)).text(),
  ];
  // An auditor keeps the records from a time when the document was their own.
  if (!document.changedHands) answers[1] += JSON.stringify(records.get(id) ?? []);
  for (const draft of drafts) {
    for (const answer of answers)
      ok(!Object.values(draft).some((trace) => answer.includes(trace)), `${client.username} is told of ${draft.word}`);
    equal((await client.fetch(`/api/files/${draft.id}`, { method: "HEAD" })).status, 404);
    deepEqual((await client.query("documents.list", { query: draft.word })).items, []);
  }
  return drafts.length * 5;
}

const asIssued = ({ number, subject, from, to, cc, issuedAt, manifestHash, items }) => ({
  head: [number, subject, from, to, cc, issuedAt, manifestHash],
  items: items.map(({ number, title, date, revision, files }) => ({ number, title, date, revision, files })),
});

const isPartyTo = ({ organization, scope }, sent) =>
  [sent.from, ...sent.to].includes(organization) && (scope.level !== "contract" || scope.contract === sent.contract);

/** One check for each transmittal of the touched document, as one person sees it or does not. */
async function issuedUnchanged({ people, document, transmittals, random }) {
  const carriers = transmittals.filter(({ documentId }) => documentId === document.id);
  for (const sent of carriers) {
    const person = random.pick(people);
    const now = await person.client.query("transmittals.get", { id: sent.id }).then(asIssued, ({ status }) => status);
    deepEqual(now, isPartyTo(person, sent) ? asIssued(sent) : 404);
  }
  return carriers.length;
}

/** One check for each file of the touched document, for one person who cannot read the document itself. */
async function readsExactlyWhatWasSent({ people, document, transmittals, random }) {
  const person = random.pick(people);
  if (await person.client.query("documents.fileStates", { id: document.id }).catch(() => false)) return 0;
  const held = transmittals
    .filter((sent) => isPartyTo(person, sent))
    .flatMap(({ items }) => items[0].files.map(({ id }) => id));
  for (const { id, word } of document.files) {
    const got = await person.client.download(id).then(String, ({ status }) => status);
    equal(got, held.includes(id) ? word : 404);
  }
  return document.files.length;
}

export const invariants = { othersUnchanged, recordsStay, draftsUnseen, issuedUnchanged, readsExactlyWhatWasSent };
