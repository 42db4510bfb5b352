import { Refusal } from "../client";
import { seeded } from "../faults/seeded";
import { addPerson, atContract, atOrganization, atProject, sessionOf } from "../people";
import { layOutProject } from "../scratch";
import { invariants, readDocuments } from "./invariants";
import { create, moves } from "./moves";

/** Nobody has a global grant or `document.editOthers`. */
const cast = [
  ["OWNER", "Org Admin", atOrganization("OWNER")],
  ["CONS", "Project Manager", atProject()],
  ["CONS", "Org Admin", atOrganization("CONS")],
  ["CON1", "Contract Admin", atContract("C1")],
  ["CON1", "Editor", atContract("C1")],
  ["CON2", "Document Control", atProject()],
  ["CON2", "Org Admin", atOrganization("CON2")],
];
/** Only so many of the newest documents are played with, so that each has a long history. */
const IN_PLAY = 5;

/** Plays random steps on a new site until `isEnough` says so, and throws as soon as an invariant fails. */
export async function runHistory(site, seed, isEnough) {
  await layOutProject(await sessionOf(site));
  const people = [];
  for (const [organization, role, scope] of cast) {
    const client = await addPerson(site, organization, [[role, scope]]);
    people.push({ organization, role, scope, client, audits: /Admin|Manager/.test(role), records: new Map() });
  }
  const random = seeded("history", seed);
  const world = { site, people, random, documents: [], transmittals: [], step: 0 };
  const tally = { steps: 0, checks: {}, done: {}, refusals: {} };
  const count = (counts, name, more = 1) => Object.assign(counts, { [name]: (counts[name] ?? 0) + more });
  await create(world, people[0].client).catch(() => create(world, people[1].client));

  for (let before = await readDocuments(site); !isEnough(tally); tally.steps++) {
    world.step = tally.steps + 1;
    if (world.step % 500 === 0)
      for (const person of people) person.client = await sessionOf(site, person.client.username);
    const name = random.pick(Object.keys(moves));
    const document = random.pick(world.documents.slice(-IN_PLAY));
    // Half the time one of its own people, or hardly anything would succeed.
    const own = people.filter(({ organization }) => organization === before.get(document.id).originator);
    const mover = random.pick(random.below(2) ? own : people);
    await moves[name](world, mover.client, document).then(
      () => count(tally.done, name),
      (error) =>
        error instanceof Refusal && error.status < 500 ? count(tally.refusals, error.reason) : Promise.reject(error),
    );
    const after = await readDocuments(site);
    document.changedHands ||= before.get(document.id).originator !== after.get(document.id).originator;
    for (const [invariant, judge] of Object.entries(invariants)) {
      try {
        count(tally.checks, invariant, await judge({ ...world, before, after, mover, document }));
      } catch (cause) {
        throw new Error(`${invariant} fails at step ${world.step} of seed ${seed}: ${name} by ${mover.organization}`, {
          cause,
        });
      }
    }
    before = after;
  }
  return tally;
}
