import { eq } from "drizzle-orm";
import { revisions } from "@/db/schema";
import type { ActorContext, Context } from "@/server/guard/context";
import { mayUse, standsFor } from "@/server/guard/reach/ownership";
import { holdsOn } from "@/server/guard/reach/ways";
import { AppError } from "@/server/platform/errors/app-error";
import type { Document } from "../find-document";
import { findDocument, refuseFrozenDocument, requireOn } from "../find-document";
import type { RevisionRow } from "../stored-revisions";
import { findLabelled, revisionsOfOne, withoutWithdrawn } from "../stored-revisions";

export interface AskedDestination {
  documentId: string;
  revision?: string;
  draft?: boolean;
  /** Counts only where the file opens its revision. */
  revisionDate?: string;
  importId?: string;
}

/** Where an upload is meant to go, as of its first byte. */
export interface Destination extends Pick<AskedDestination, "revisionDate" | "importId"> {
  document: Document;
  label: string;
  /** None if the file is to open the revision. */
  revisionId: number | undefined;
  /** Whether the sender expects it to stay out of others' sight. */
  draft: boolean;
  /** The sender gave no label, and so asked for no new revision unless there was none. */
  unlabelled: boolean;
}

const FIRST_LABEL = "0";

export async function requireWritable(ctx: ActorContext, document: Document): Promise<void> {
  // Bringing a new document its first file is part of creating it.
  const creating =
    !mayUse(ctx.actor, "document.edit", document) &&
    document.createdBy === ctx.actor.id &&
    standsFor(ctx.actor, document) &&
    holdsOn(ctx.actor, "document.create", document) &&
    (await ctx.db.$count(revisions, eq(revisions.documentId, document.id))) === 0;
  if (!creating) requireOn(ctx, "document.edit", document);
  refuseFrozenDocument(document);
}

/**
 * The organization whose quota a new file counts against. It is the sender's own, so that nobody can fill a rival's.
 * Only the operator and the site's first administrator have none, and they file on the originator's behalf.
 */
export function chargedFor({ actor }: ActorContext, document: Document): number {
  return actor.organizationId ?? document.originatorId;
}

async function unnamedLabel(ctx: ActorContext, document: Document, draft: boolean): Promise<string> {
  if (document.revision && !draft) return document.revision;
  const drafts = withoutWithdrawn(await revisionsOfOne(ctx, document)).filter((revision) => revision.draft);
  return drafts.at(-1)?.label ?? document.revision ?? FIRST_LABEL;
}

export async function findDestination(ctx: ActorContext, asked: AskedDestination): Promise<Destination> {
  return destinationIn(ctx, await findDocument(ctx, asked.documentId, "document.read"), asked);
}

/** For a document that the caller may read. */
export async function destinationIn(
  ctx: ActorContext,
  document: Document,
  asked: AskedDestination,
): Promise<Destination> {
  const { documentId, revision, draft = false, revisionDate, importId } = asked;
  await requireWritable(ctx, document);
  const label = revision ?? (await unnamedLabel(ctx, document, draft));
  const existing = await findLabelled(ctx, documentId, label);
  return {
    document,
    label,
    revisionId: existing?.id,
    draft: draft || Boolean(existing?.draft),
    unlabelled: !revision,
    revisionDate,
    importId,
  };
}

/** The revision that the upload set out for, whatever it is called by now; or none, if the file may open it. */
export async function revisionAtArrival(
  ctx: Context,
  document: Document,
  destination: Omit<Destination, "document">,
): Promise<RevisionRow | undefined> {
  const { label, revisionId, unlabelled } = destination;
  const [revision] = revisionId
    ? await ctx.db.select().from(revisions).where(eq(revisions.id, revisionId))
    : [await findLabelled(ctx, document.id, label)];
  const isOvertaken = revision ? !revision.standing : unlabelled && document.revision !== null;
  if (isOvertaken) throw new AppError("REVISION_CHANGED", { field: "revision", values: { name: label } });
  return revision;
}

export function refuseClosed(document: Document, revision: RevisionRow, asDraft: boolean): void {
  if (revision.draft) return;
  const refusal = { field: "revision", values: { name: revision.label } };
  if (revision.label !== document.revision) throw new AppError("REVISION_SUPERSEDED", refusal);
  if (asDraft) throw new AppError("ALREADY_RELEASED", refusal);
}
