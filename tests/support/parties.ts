import { addPerson, atContract, atOrganization, atProject, sessionOf } from "./people";
import { layOutProject } from "./scratch";

/** The usual project, with someone at each party. CON1 and CONS work in C1, and CON2 in C2. */
export async function gatherParties(site) {
  const admin = await sessionOf(site);
  await layOutProject(admin);
  const orgAdmin = (code) => addPerson(site, code, [["Org Admin", atOrganization(code)]]);
  return {
    admin,
    cons: await addPerson(site, "CONS", [["Document Control", atProject()]]),
    consViewer: await addPerson(site, "CONS", [["Viewer", atContract("C1")]]),
    consAdmin: await orgAdmin("CONS"),
    con1: await addPerson(site, "CON1", [["Document Control", atContract("C1")]]),
    con1Admin: await orgAdmin("CON1"),
    con2: await addPerson(site, "CON2", [["Document Control", atContract("C2")]]),
    con2Admin: await orgAdmin("CON2"),
    owner: await addPerson(site, "OWNER", [["Project Manager", atProject()]]),
  };
}

let numbered = 0;

/** Files a document in C1 with a revision for each entry of `revisions`, and returns its id, number and files. */
export async function fileLetter(client, described = {}, revisions = { A: "Stop work" }) {
  const input = { project: "PORT3", contract: "C1", number: `LET-${++numbered}`, title: "Stop work", ...described };
  const { id } = await client.mutate("documents.create", input);
  const files = {};
  for (const [revision, text] of Object.entries(revisions))
    files[revision] = await client.upload(id, text, { name: "letter.txt", revision });
  return { id, number: input.number, files };
}

export async function edit(client, id, changes) {
  const { version } = await client.query("documents.get", { id });
  return client.mutate("documents.update", { id, version, ...changes });
}

export const recordsAbout = async (auditor, documentId) =>
  (await auditor.all("audit.list", { documentId })).toReversed();

/** Drafts a transmittal in C1 of documents, or of `{ id, revision }`. */
export function draftOf(client, documents, more) {
  const items = documents.map(({ id, revision }) => ({ documentId: id, revision }));
  return client.mutate("transmittals.create", {
    project: "PORT3",
    contract: "C1",
    subject: "Claim",
    purpose: "review",
    to: ["OWNER"],
    items,
    ...more,
  });
}

export async function send(client, documents, more) {
  const { id } = await draftOf(client, documents, more);
  return { id, ...(await client.mutate("transmittals.issue", { id })) };
}

export async function untilIndexed(site) {
  for (let tries = 0; (await site.sql("select id from files where text_state = 'waiting'")).length > 0; tries++) {
    if (tries === 600) throw new Error("Files are still waiting to be indexed");
    await new Promise((resolve) => setTimeout(resolve, 100));
  }
}
