import type { SQL, SQLWrapper } from "drizzle-orm";
import { and, eq, inArray, isNull, or, sql } from "drizzle-orm";
import { auditEarlyDocuments, auditLogs, auditParties } from "@/db/schema";
import type { Actor } from "../actor";
import type { Via } from "./filters";
import { idsVia, isGlobal } from "./filters";
import { waysToDocuments } from "./ways";

// Who reads an audit record follows from what was written with it, and never from the document as it is now.

type PlaceColumns = Record<`${Exclude<Via, "recipient">}Id`, SQLWrapper>;

/** A condition for each place whose records the actor may read; undefined if that is everywhere. */
export function auditPlaces(actor: Actor, columns: PlaceColumns): SQL[] | undefined {
  const ways = waysToDocuments(actor, "audit.read");
  if (isGlobal(ways)) return undefined;
  return (["organization", "project", "contract", "originator"] as const).flatMap((via) =>
    idsVia(ways, via).map((id) => eq(columns[`${via}Id`], id)),
  );
}

/** The organizations for which the actor reads the records that name them as a party. */
export function auditedParties(actor: Actor): number[] {
  return idsVia(waysToDocuments(actor, "audit.read"), "organization");
}

function namesOneOf(parties: number[]): SQL {
  return sql`exists (select 1 from ${auditParties}
    where ${auditParties.recordId} = ${auditLogs.id} and ${inArray(auditParties.organizationId, parties)})`;
}

export function namesAuditedParty(actor: Actor): SQL | undefined {
  const parties = auditedParties(actor);
  return parties.length > 0 ? namesOneOf(parties) : undefined;
}

export function auditFilter(actor: Actor): SQL {
  const places = auditPlaces(actor, auditLogs);
  if (!places) return sql`true`;
  if (places.length === 0) return sql`false`;
  const own = actor.organizationId ?? 0;
  const early = auditEarlyDocuments;
  const wasInReach = and(
    or(...(auditPlaces(actor, early) ?? [])),
    or(eq(early.internal, false), eq(early.originatorId, own)),
  );
  const notHiddenEarly = sql`not exists (select 1 from ${early} where ${early.documentId} = ${auditLogs.documentId}
    and ${auditLogs.id} <= ${early.lastRecordId} and (${wasInReach}) is not true)`;
  const isOpen = sql`not json_contains_path(${auditLogs.details}, 'one', '$.internal', '$.draft')`;
  const ofDocument = and(or(eq(auditLogs.originatorId, own), isOpen), notHiddenEarly);
  const isReadable = sql`if(json_exists(${auditLogs.details}, '$.transmittalId'), ${namesOneOf([own])}, ${or(isNull(auditLogs.documentId), ofDocument)})`;
  return or(and(or(...places), isReadable), namesAuditedParty(actor)) as SQL;
}
