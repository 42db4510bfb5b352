import { and, eq, inArray } from "drizzle-orm";
import { projects, revisions, transmittalItems, transmittalRecipients, transmittals } from "@/db/schema";
import type { Document } from "@/server/features/documents/find-document";
import { loadByIds } from "@/server/features/documents/find-document";
import type { StoredRevision } from "@/server/features/documents/stored-revisions";
import { released, revisionsOf, withoutWithdrawn } from "@/server/features/documents/stored-revisions";
import { describeFile, summarizeFile } from "@/server/features/file-store/file-name";
import type { ActorContext } from "@/server/guard/context";
import { mayUse } from "@/server/guard/reach/ownership";
import { maySendLive, ownRecipientRow, transmittalFilter } from "@/server/guard/reach/transmittals";
import { holdsOn } from "@/server/guard/reach/ways";
import { AppError } from "@/server/platform/errors/app-error";
import { readManifest } from "./find-transmittal";
import type { Item } from "./manifest";

/** A revision by its id, or by its label, or else the current one. */
export interface AskedItem {
  documentId: string;
  revision?: string;
  revisionId?: number;
}

export interface ChosenItem {
  item: Item;
  revisionId: number;
  document: Document;
  /** Unless it is passed on as it was received. */
  live?: StoredRevision;
}

/** Of revisions that are oldest first. */
function pick<T>(
  offered: T[],
  asked: AskedItem,
  describe: (each: T) => { id: number; label: string; draft?: boolean },
): T | undefined {
  const { revisionId, revision } = asked;
  if (revisionId) return offered.findLast((each) => describe(each).id === revisionId);
  if (revision) return offered.findLast((each) => describe(each).label.toLowerCase() === revision.toLowerCase());
  return offered.findLast((each) => !describe(each).draft) ?? offered.at(-1);
}

function chooseLive(
  ctx: ActorContext,
  document: Document,
  history: StoredRevision[],
  asked: AskedItem,
): ChosenItem | undefined {
  const offered =
    mayUse(ctx.actor, "document.edit", document) && !document.archivedIn
      ? withoutWithdrawn(history)
      : released(history);
  const live = pick(offered, asked, (each) => each);
  if (!live) return undefined;
  const { id: documentId, number, title, date, originator } = document;
  const unscanned = live.files.find(({ scanState }) => scanState === "held" || scanState === "infected");
  if (unscanned)
    throw new AppError(unscanned.scanState === "held" ? "FILE_HELD" : "FILE_INFECTED", {
      field: "items",
      cause: "ofItem",
      values: { number },
    });
  if (live.files.some((row) => describeFile(ctx, row).nameDamaged))
    throw new AppError("NAME_DAMAGED", { field: "items", cause: "ofItem", values: { number } });
  const item = {
    documentId,
    number,
    title,
    date,
    originator,
    revision: live.label,
    files: live.files.map((row) => summarizeFile(ctx, row)),
  };
  return { item, revisionId: live.id, document, live };
}

/** The revisions of these documents that the caller's organization was sent, oldest first. */
function receivedOf(
  ctx: ActorContext,
  documentIds: string[],
): Promise<{ transmittalId: string; documentId: string; id: number; label: string }[]> {
  const { transmittalId, documentId } = transmittalItems;
  return ctx.db
    .select({ transmittalId, documentId, id: revisions.id, label: revisions.label })
    .from(transmittalItems)
    .innerJoin(transmittals, eq(transmittals.id, transmittalId))
    .innerJoin(revisions, eq(revisions.id, transmittalItems.revisionId))
    .innerJoin(transmittalRecipients, ownRecipientRow(ctx.actor))
    .innerJoin(projects, eq(projects.id, transmittals.projectId))
    .where(and(inArray(documentId, documentIds), transmittalFilter(ctx.actor, "document.download")))
    .orderBy(revisions.position, revisions.id, transmittals.datedAt);
}

function refuse(ctx: ActorContext, { documentId, revision }: AskedItem, document: Document | undefined): never {
  const denied = {
    entity: { type: "document", id: documentId } as const,
    documentId: document?.id,
    permission: "document.send",
  };
  if (!document || !holdsOn(ctx.actor, "document.read", document))
    throw new AppError("NOT_FOUND", { field: "items", denied });
  const refusal = { field: "items", values: { number: document.number, name: revision ?? "" } };
  if (document.trashedAt) throw new AppError("IN_TRASH", { ...refusal, cause: "ofItem" });
  if (!maySendLive(ctx.actor, document)) throw new AppError("CANNOT_SEND", { ...refusal, denied });
  throw revision
    ? new AppError("UNKNOWN_NAME", { ...refusal, cause: "ofItem" })
    : new AppError("NOTHING_TO_SEND", refusal);
}

/** Each item as it would be sent now. What the caller holds only from a transmittal goes exactly as it came. */
export async function chooseItems(ctx: ActorContext, asked: readonly AskedItem[]): Promise<ChosenItem[]> {
  const ids = asked.map(({ documentId }) => documentId);
  const found = new Map((await loadByIds(ctx, ids)).map((document) => [document.id, document]));
  const histories = await revisionsOf(
    ctx,
    [...found.values()].filter((document) => maySendLive(ctx.actor, document)),
  );
  const received = await receivedOf(
    ctx,
    ids.filter((id) => !histories.has(id)),
  );
  const opened = new Map<string, Item[]>();

  async function chooseReceived(document: Document, each: AskedItem): Promise<ChosenItem | undefined> {
    const held = pick(
      received.filter(({ documentId }) => documentId === document.id),
      each,
      (row) => row,
    );
    if (!held) return undefined;
    const items = opened.get(held.transmittalId) ?? (await readManifest(ctx, held.transmittalId)).items;
    opened.set(held.transmittalId, items);
    return { item: items.find(({ documentId }) => documentId === document.id) as Item, revisionId: held.id, document };
  }

  const chosen: ChosenItem[] = [];
  for (const each of asked) {
    const [document, history] = [found.get(each.documentId), histories.get(each.documentId)];
    const one = document && (history ? chooseLive(ctx, document, history, each) : await chooseReceived(document, each));
    chosen.push(one ?? refuse(ctx, each, document));
  }
  return chosen;
}
