import { inArray } from "drizzle-orm";
import { documents, sentFiles } from "@/db/schema";
import { TRANSMITTAL_TYPE } from "@/domain/transmittals";
import { release } from "@/server/features/documents/revisions/corrections";
import { takeNumber } from "@/server/features/numbering/next-number";
import type { ActorContext } from "@/server/guard/context";
import { inTransaction } from "@/server/guard/context";
import { aboutDocument, aboutTransmittal } from "@/server/guard/record/about";
import { record } from "@/server/guard/record/record";
import type { Composed } from "./compose";
import { askedBy, compose, store } from "./compose";
import { findTransmittal, lockAsSender } from "./find-transmittal";
import type { Manifest } from "./manifest";
import { hashOf } from "./manifest";
import { queueNotices } from "./notices";

/** For the originator alone: other readers of the document have no part in this transmittal. */
async function tellOriginators(ctx: ActorContext, { sender, chosen }: Composed, { to, cc }: Manifest): Promise<void> {
  for (const { document, item } of chosen.filter(({ document }) => document.originatorId !== sender.id)) {
    const details = { number: item.number, revision: item.revision, recipients: [...to, ...cc] };
    await record(ctx, { action: "REVISION_PASSED_ON", ...aboutDocument({ ...document, internal: true }), details });
  }
}

/** All of it or none. A repeat returns the same number. */
export function issueTransmittal(ctx: ActorContext, id: string): Promise<{ number: string }> {
  return inTransaction(ctx, async (tx) => {
    const draft = await lockAsSender(tx, id);
    if (draft.number) return { number: draft.number };
    const asked = await askedBy(tx, id);
    const documentIds = asked.items.map(({ documentId }) => documentId);
    // So that nothing is withdrawn, added or purged between being fixed here and being held by the transmittal.
    await tx.db
      .select({ id: documents.id })
      .from(documents)
      .where(inArray(documents.id, documentIds))
      .orderBy(documents.id)
      .for("update");
    const composed = await compose(tx, id, asked);
    const { project, contract, from, to, cc, subject, items } = composed.manifest;
    const numbered = { project, contract, originator: from, recipient: to[0], type: TRANSMITTAL_TYPE };
    const number = (await takeNumber(tx, composed.project.id, numbered)) as string;
    const manifest = { ...composed.manifest, number, issuedAt: tx.now().toISOString() };

    await release(
      tx,
      composed.chosen.flatMap(({ document, live }) => (live ? { document, revision: live } : [])),
    );
    await store(tx, { ...composed, manifest });
    await tx.db
      .insert(sentFiles)
      .values(items.flatMap(({ files }) => files.map((file) => ({ transmittalId: id, fileId: file.id }))));
    await tellOriginators(tx, composed, manifest);
    await record(tx, {
      action: "TRANSMITTAL_ISSUED",
      ...aboutTransmittal(await findTransmittal(tx, id)),
      details: {
        number,
        subject,
        from,
        to,
        cc,
        manifestHash: hashOf(manifest),
        items: items.map(({ documentId, number, revision, files }) => ({
          documentId,
          number,
          revision,
          sha256: files.map(({ sha256 }) => sha256),
        })),
      },
    });
    await queueNotices(
      tx,
      id,
      "arrived",
      composed.recipients.map(({ organizationId }) => organizationId),
    );
    return { number };
  });
}
