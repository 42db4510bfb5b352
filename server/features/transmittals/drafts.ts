import { eq } from "drizzle-orm";
import { v7 as uuid } from "uuid";
import type { z } from "zod";
import { transmittals } from "@/db/schema";
import type { ActorContext } from "@/server/guard/context";
import { inTransaction } from "@/server/guard/context";
import { aboutTransmittal } from "@/server/guard/record/about";
import { record } from "@/server/guard/record/record";
import { AppError, isAppError } from "@/server/platform/errors/app-error";
import { id } from "@/server/platform/text/fields";
import { chooseItems } from "./choose-items";
import type { Asked } from "./compose";
import { askedBy, compose, newTransmittal, store } from "./compose";
import type { Transmittal } from "./find-transmittal";
import { findTransmittal, lockAsSender, readManifest } from "./find-transmittal";
import type { Manifest } from "./manifest";

export const transmittalChanges = newTransmittal.partial().extend({ id });

async function save(ctx: ActorContext, id: string, asked: Asked): Promise<void> {
  const composed = await compose(ctx, id, asked);
  await store(ctx, composed);
  const { subject, to, cc, items } = composed.manifest;
  await record(ctx, {
    action: "TRANSMITTAL_DRAFTED",
    ...aboutTransmittal(await findTransmittal(ctx, id)),
    details: { subject, to, cc, items: items.length },
  });
}

async function lockDraft(ctx: ActorContext, id: string): Promise<Transmittal> {
  const draft = await lockAsSender(ctx, id);
  if (draft.state !== "draft") throw new AppError("ALREADY_SENT");
  return draft;
}

export async function createTransmittal(ctx: ActorContext, asked: Asked): Promise<{ id: string }> {
  const id = uuid();
  await inTransaction(ctx, (tx) => save(tx, id, asked));
  return { id };
}

/** Fields that are left out stay as they are. */
export function updateTransmittal(
  ctx: ActorContext,
  { id, ...changes }: z.output<typeof transmittalChanges>,
): Promise<void> {
  return inTransaction(ctx, async (tx) => {
    await lockDraft(tx, id);
    await save(tx, id, { ...(await askedBy(tx, id)), ...changes });
  });
}

export function discardTransmittal(ctx: ActorContext, id: string): Promise<void> {
  return inTransaction(ctx, async (tx) => {
    const draft = await lockDraft(tx, id);
    await tx.db.delete(transmittals).where(eq(transmittals.id, id));
    await record(tx, {
      action: "TRANSMITTAL_DISCARDED",
      ...aboutTransmittal(draft),
      details: { subject: draft.subject },
    });
  });
}

/** A draft with the files that its revisions hold now. One that could not be issued is given as it was saved. */
export async function asItWouldGo(ctx: ActorContext, id: string): Promise<Manifest> {
  const saved = await readManifest(ctx, id);
  try {
    const chosen = await chooseItems(ctx, (await askedBy(ctx, id)).items);
    return { ...saved, items: chosen.map(({ item }) => item) };
  } catch (error) {
    if (isAppError(error)) return saved;
    throw error;
  }
}
