import { and, inArray, type SQL, sql } from "drizzle-orm";
import { documents, files, ocrJobs, revisions } from "@/db/schema";
import type { ReadingStage } from "@/domain/files/states";
import { EVERYWHERE } from "@/domain/place";
import type { ActorContext } from "@/server/guard/context";
import { requireAt } from "@/server/guard/reach/authorize";
import { documentFilter } from "@/server/guard/reach/filters";
import { seenFileFilter } from "@/server/guard/reach/ownership";
import { holdsAt } from "@/server/guard/reach/ways";

export function requireAdministrator({ actor }: ActorContext): void {
  requireAt(actor, "organization.manage", EVERYWHERE);
}

/** The files that search reads and that the caller sees. A role may manage the site and yet read no document. */
export function filesInReach(ctx: ActorContext): SQL | undefined {
  requireAdministrator(ctx);
  const { actor } = ctx;
  const isCleared = inArray(files.scanState, ["unscanned", "clean"]);
  if (holdsAt(actor, "document.read", EVERYWHERE) && holdsAt(actor, "document.edit", EVERYWHERE)) return isCleared;
  return and(
    isCleared,
    sql`exists (select 1 from ${revisions} join ${documents} on ${documents.id} = ${revisions.documentId}
      where ${revisions.id} = ${files.revisionId} and ${and(documentFilter(actor, "document.read"), seenFileFilter(actor))})`,
  );
}

const hasPagesLeft = sql`exists (select 1 from ${ocrJobs} where ${ocrJobs.fileId} = ${files.id} and ${ocrJobs.priority} is not null)`;

export const stageOfFile = sql<ReadingStage>`if(${files.textState} <> 'waiting' and ${hasPagesLeft}, 'ocr', ${files.textState})`;
