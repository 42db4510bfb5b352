import { deepEqual, equal, ok } from "node:assert/strict";
import { verifyReceipt } from "@/server/features/transmittals/receipt/verify-receipt";
import { atProject } from "../../people";
import { addUser, PASSWORD } from "../../scratch";
import { documentFor, expectFiles } from "./expect-kept";

const STAGES = ["issued", "acknowledged", "answered"];

/** One transmittal at a time, a stage a step. `passed` counts the stages that are known to have happened. */
export async function transmittals(world) {
  await addUser(world.admin, "reviewer", { organization: "CONS" });
  await world.admin.mutate("access.grant", { username: "reviewer", role: "Document Control", scope: atProject() });
  const reviewer = await world.signIn("reviewer", PASSWORD);
  const publicKey = await world.admin.query("transmittals.publicKey");
  const begun = [];
  let checked = 0;

  async function draft(random) {
    const bytes = random.bytes(100);
    const document = await documentFor(world, bytes, random);
    document.fileId = (await world.admin.upload(document.id, bytes, { name: "claim.bin", draft: true })).id;
    const items = [{ documentId: document.id }];
    const asked = { project: "PORT3", subject: "Claim", purpose: "review", to: ["CONS"], items };
    begun.push({ ...(await world.admin.mutate("transmittals.create", asked)), document, passed: 0 });
  }

  async function advance(sent) {
    const { id, passed } = sent;
    if (passed === 0) sent.number = (await world.admin.mutate("transmittals.issue", { id })).number;
    else {
      const { manifestHash, answerCodes } = await reviewer.query("transmittals.get", { id });
      if (passed === 1) await reviewer.mutate("transmittals.acknowledge", { id, manifestHash });
      else await reviewer.mutate("transmittals.answerRest", { id, code: answerCodes[0] });
    }
    world.counts[STAGES[sent.passed++]]++;
  }

  async function expectWholeStages(sent) {
    const { id, document } = sent;
    const { number, recipients, items } = await world.admin.query("transmittals.get", { id });
    const [{ awaiting, acknowledgedAt, answeredAt }] = recipients;
    const { revision } = await world.admin.query("documents.get", { id: document.id });
    const sentFiles = await world.sql("select file_id from sent_files where transmittal_id = ?", [id]);
    const records = await world.sql("select action from audit_logs where entity_id = ?", [id]);
    const traces = {
      issued: [!!number, !!revision, awaiting || !!answeredAt, sentFiles.length],
      acknowledged: [!!acknowledgedAt],
      answered: [!!answeredAt, items[0].answers.length],
    };
    const passed = STAGES.filter((stage) => traces[stage][0]).length;
    ok(passed >= sent.passed, `a transmittal is no longer ${STAGES[passed]}`);
    for (const [index, stage] of STAGES.entries()) {
      const recorded = records.filter(({ action }) => action === `TRANSMITTAL_${stage.toUpperCase()}`).length;
      const counts = [...traces[stage], recorded].map(Number);
      deepEqual(new Set(counts), new Set([Number(index < passed)]), `a transmittal is ${stage} in part: ${counts}`);
    }
    equal(number, sent.number ?? number, "a transmittal's number changed");
    Object.assign(sent, { number, passed });
  }

  async function expectReceipt({ id, number, passed, document }) {
    const jws = await (await world.admin.fetch(`/api/transmittals/${id}/receipt`)).text();
    const { receipt, cause } = await verifyReceipt(jws, publicKey);
    ok(receipt, cause);
    deepEqual(
      [receipt.number, receipt.items[0].files[0].sha256, 1 + receipt.acknowledgements.length + receipt.answers.length],
      [number, document.digest, passed],
    );
  }

  const isOpen = (sent) => sent?.passed < STAGES.length;
  return {
    prepare: (random) => isOpen(begun.at(-1)) || draft(random),
    step: () => advance(begun.at(-1)),
    async check({ everything }) {
      for (const sent of begun.slice(everything ? 0 : checked)) {
        await expectWholeStages(sent);
        if (everything) await expectFiles(world, [sent.document]);
        if (everything && sent.number) await expectReceipt(sent);
      }
      checked = begun.length - Number(isOpen(begun.at(-1)));
      const [{ issued, last }] = await world.sql(
        "select count(number) as issued, (select max(last) from number_counters) as last from transmittals",
      );
      equal(last ?? 0, issued, "a number was lost");
    },
  };
}
