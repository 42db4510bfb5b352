import { isDeepStrictEqual } from "node:util";
import { inArray } from "drizzle-orm";
import { organizations } from "@/db/schema";
import type { AuditAction } from "@/domain/audit/actions";
import { findAddressees } from "@/server/features/places/find";
import type { ActorContext } from "@/server/guard/context";
import type { DocumentFacts } from "@/server/guard/reach/ways";
import { aboutDocument } from "@/server/guard/record/about";
import { record } from "@/server/guard/record/record";
import { AppError } from "@/server/platform/errors/app-error";
import { addresseesOf, codesOf, type FilingInput, factsOf, findFiling } from "./filing";
import type { Document } from "./find-document";
import { requireOn } from "./find-document";
import { digestsOf, released, revisionsOfOne } from "./stored-revisions";

// The record of an edit belongs to where the document lies afterwards. Those whom the edit shuts out or lets in get
// records of their own, which tell nothing but the document as they could see it.

async function recordRecipients(
  ctx: ActorContext,
  action: AuditAction,
  seen: Document,
  parties: number[],
): Promise<void> {
  if (parties.length === 0) return;
  const { number, title } = seen;
  const files = digestsOf(released(await revisionsOfOne(ctx, seen)));
  const named = await ctx.db
    .select()
    .from(organizations)
    .where(inArray(organizations.id, parties))
    .orderBy(organizations.code);
  const details = { number, title, recipients: named.map(({ code }) => code), files };
  await record(ctx, { action, ...aboutDocument(seen, { parties }), details });
}

const onlyIn = (one: DocumentFacts, other: DocumentFacts): number[] =>
  addresseesOf(one).filter((id) => !addresseesOf(other).includes(id));

export async function recordLosses(ctx: ActorContext, old: Document, now: DocumentFacts): Promise<void> {
  await recordRecipients(ctx, "RECIPIENTS_REMOVED", old, onlyIn(old, now));
  const hasMoved = (["projectId", "contractId", "originatorId"] as const).some((id) => old[id] !== now[id]);
  if (hasMoved || (now.internal && !old.internal))
    await record(ctx, {
      action: "DOCUMENT_TAKEN_OUT",
      ...aboutDocument(old),
      details: { number: old.number, title: old.title },
    });
}

export function recordGains(ctx: ActorContext, old: DocumentFacts, now: Document): Promise<void> {
  return recordRecipients(ctx, "RECIPIENTS_ADDED", now, onlyIn(now, old));
}

/** Where an edit puts a document, if the caller may put it there. */
export async function refile(
  ctx: ActorContext,
  old: Document,
  changes: Partial<FilingInput>,
): Promise<{ facts: DocumentFacts; codes: Partial<FilingInput> }> {
  const {
    project = old.project,
    contract = old.contract,
    originator = old.originator,
    recipients = old.recipients,
    internal = old.internal,
  } = changes;
  if (isDeepStrictEqual([project, contract, originator], [old.project, old.contract, old.originator])) {
    const addressed = await findAddressees(ctx, recipients, "recipients");
    return {
      facts: { ...old, internal, recipientIds: addressed.map(({ id }) => id) },
      codes: { internal, recipients: addressed.map(({ code }) => code) },
    };
  }
  const filing = await findFiling(ctx, { project, contract, originator, recipients, internal });
  const keepsName = filing.originator.id === old.originatorId;
  if (!keepsName) requireOn(ctx, "document.import", old);
  // Or it could be purged in the other project.
  if (old.onHold && !filing.project.hold)
    throw new AppError("ON_HOLD", { field: "project", values: { name: old.project } });
  return { facts: factsOf(keepsName ? { ...filing, filedById: old.filedById } : filing), codes: codesOf(filing) };
}
