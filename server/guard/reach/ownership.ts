import type { SQL } from "drizzle-orm";
import { and, eq, isNull, or, sql } from "drizzle-orm";
import { documents, files } from "@/db/schema";
import type { Permission } from "@/domain/permissions";
import { documentPermissions } from "@/domain/permissions";
import type { Actor } from "../actor";
import { documentFilter, isGlobal } from "./filters";
import type { DocumentFacts, Way } from "./ways";
import { holdsOn, waysOnto, waysToDocuments } from "./ways";

// The one definition of who may change a document, and of who sees its drafts and withdrawn files:
// each rule as a check, and then as SQL.

const changing: readonly Permission[] = ["document.edit", "document.delete"];

/** Whether the document is the actor's organization's own, or the actor may treat it so. */
export function standsFor(actor: Actor, document: DocumentFacts): boolean {
  const isOwn =
    actor.organizationId !== null && [document.originatorId, document.filedById].includes(actor.organizationId);
  return isOwn || holdsOn(actor, "document.editOthers", document);
}

/** The ways that reach the document, less those that would change what is another party's. */
export function waysToUse(actor: Actor, permission: Permission, document: DocumentFacts): Way[] {
  const ways = waysOnto(actor, permission, document);
  return changing.includes(permission) && !standsFor(actor, document)
    ? ways.filter(({ via }) => via === "global")
    : ways;
}

export function mayUse(actor: Actor, permission: Permission, document: DocumentFacts): boolean {
  return waysToUse(actor, permission, document).length > 0;
}

export function permissionsOn(actor: Actor, document: DocumentFacts): Permission[] {
  return documentPermissions.filter((permission) => mayUse(actor, permission, document));
}

/** To anyone else a draft does not exist. */
export function seesDrafts(actor: Actor, document: DocumentFacts): boolean {
  const isOriginators = actor.organizationId === document.originatorId && holdsOn(actor, "document.read", document);
  return isOriginators || mayUse(actor, "document.edit", document);
}

/** Other readers see that the file was there, and why it was withdrawn. */
export function opensWithdrawn(actor: Actor, document: DocumentFacts): boolean {
  return mayUse(actor, "document.edit", document);
}

function editable(actor: Actor): SQL | undefined {
  if (isGlobal(waysToDocuments(actor, "document.edit"))) return sql`true`;
  const own = actor.organizationId ?? 0;
  return and(
    documentFilter(actor, "document.edit"),
    or(eq(documents.originatorId, own), eq(documents.filedById, own), documentFilter(actor, "document.editOthers")),
  );
}

function fileFilter(actor: Actor, also?: SQL): SQL {
  const released = or(eq(files.draft, false), eq(documents.originatorId, actor.organizationId ?? 0));
  // A document without a contract or a filer makes a comparison null.
  return sql`(${or(and(also, released), editable(actor))}) is true`;
}

/** Of the `files` of `documents` that the actor may read, those whose names the actor sees. */
export const seenFileFilter = (actor: Actor): SQL => fileFilter(actor);

/** Of the `files` of `documents` that the actor may download from, those that the actor may open. */
export const openFileFilter = (actor: Actor): SQL => fileFilter(actor, isNull(files.withdrawnAt));
