import type { SQL } from "drizzle-orm";
import { and, eq, ne, or, sql } from "drizzle-orm";
import { anyRow } from "@/db/any-row";
import { projects, sentFiles, transmittalRecipients, transmittals } from "@/db/schema";
import type { Permission } from "@/domain/permissions";
import type { Place } from "@/domain/place";
import { EVERYWHERE, organizationPlace } from "@/domain/place";
import type { TransmittalState } from "@/domain/transmittals";
import type { Actor } from "../actor";
import { placeFilter } from "./filters";
import { mayUse } from "./ownership";
import type { DocumentFacts } from "./ways";
import { holdsAt, holdsOn, waysOnto } from "./ways";

// The one definition of who sees a transmittal, and who opens its files: as a check, and then as SQL.

export interface TransmittalFacts extends Place {
  id: string;
  state: TransmittalState;
  senderId: number;
  createdBy: string | null;
  recipients: readonly { organizationId: number; recalledAt: Date | null }[];
}

/** Whether the actor holds the permission at their own organization, or where the transmittal lies. */
export function holdsAround(actor: Actor, permission: Permission, place: Place): boolean {
  return holdsAt(actor, permission, place) || holdsAt(actor, permission, organizationPlace(actor.organizationId));
}

/** Someone without an organization acts for the sender on what they drafted themselves. */
export function actsForSender(actor: Actor, transmittal: TransmittalFacts): boolean {
  const isSenders =
    actor.organizationId === null ? actor.id === transmittal.createdBy : actor.organizationId === transmittal.senderId;
  return isSenders && holdsAround(actor, "document.send", transmittal);
}

/** A recipient from whom it was recalled still reads it, and no longer downloads. */
export function holdsOnTransmittal(
  actor: Actor,
  permission: "document.read" | "document.download",
  transmittal: TransmittalFacts,
): boolean {
  if (transmittal.state === "draft") return permission === "document.read" && actsForSender(actor, transmittal);
  const isParty =
    actor.organizationId === transmittal.senderId ||
    transmittal.recipients.some(
      ({ organizationId, recalledAt }) =>
        organizationId === actor.organizationId && (permission === "document.read" || !recalledAt),
    );
  return holdsAt(actor, permission, EVERYWHERE) || (isParty && holdsAround(actor, permission, transmittal));
}

export function aroundFilter(actor: Actor, permission: Permission): SQL {
  if (holdsAt(actor, permission, organizationPlace(actor.organizationId))) return sql`true`;
  const { projectId, contractId } = transmittals;
  const organizationId = sql`(select owner_id from ${projects} owned where owned.id = ${projectId})`;
  return placeFilter(actor, permission, { organizationId, projectId, contractId });
}

/** To join a transmittal's row for the actor's organization. Unlike a subquery, a join has the row checked. */
export function ownRecipientRow(actor: Actor): SQL | undefined {
  const { transmittalId, organizationId } = transmittalRecipients;
  return and(eq(transmittalId, transmittals.id), eq(organizationId, actor.organizationId ?? 0));
}

function isRecipient(actor: Actor, more?: SQL): SQL {
  return anyRow(sql`${transmittalRecipients} own
    where own.transmittal_id = ${transmittals.id} and own.organization_id = ${actor.organizationId ?? 0} and ${more ?? sql`true`}`);
}

/** Of those that have been issued. */
export function transmittalFilter(actor: Actor, permission: "document.read" | "document.download"): SQL | undefined {
  const issued = ne(transmittals.state, "draft");
  if (holdsAt(actor, permission, EVERYWHERE)) return issued;
  const stillHolds = permission === "document.download" ? sql`own.recalled_at is null` : undefined;
  return and(
    issued,
    or(eq(transmittals.senderId, actor.organizationId ?? 0), isRecipient(actor, stillHolds)),
    aroundFilter(actor, permission),
  );
}

/** Of the `sent_files` of `transmittals`, those that the actor may download through them. */
export function sentFileFilter(actor: Actor): SQL | undefined {
  const own = actor.organizationId ?? 0;
  // Or a recipient would outlast a recall by passing the file on, and opening it as a sender.
  const neverRecalled = sql`not exists (select 1 from ${sentFiles} earlier
    join ${transmittalRecipients} recalled on recalled.transmittal_id = earlier.transmittal_id
    where earlier.file_id = ${sentFiles.fileId} and recalled.organization_id = ${own} and recalled.recalled_at is not null)`;
  return and(transmittalFilter(actor, "document.download"), or(ne(transmittals.senderId, own), neverRecalled));
}

export function draftFilter(actor: Actor): SQL | undefined {
  const { organizationId, id } = actor;
  const isSenders =
    organizationId === null ? eq(transmittals.createdBy, id ?? "") : eq(transmittals.senderId, organizationId);
  return and(eq(transmittals.state, "draft"), isSenders, aroundFilter(actor, "document.send"));
}

/** Whether the actor may send a document as it is now. Otherwise they can pass on only what they received. */
export function maySendLive(actor: Actor, document: DocumentFacts): boolean {
  if (document.trashedAt || !holdsOn(actor, "document.download", document)) return false;
  const readsProject = waysOnto(actor, "document.read", document).some(({ via }) =>
    ["global", "organization", "project"].includes(via),
  );
  return readsProject || mayUse(actor, "document.edit", document);
}
