import { and, eq, sql } from "drizzle-orm";
import { documents } from "@/db/schema";
import { looksLike, sortKey } from "@/db/spelling";
import type { ActorContext } from "@/server/guard/context";
import { holdsOn } from "@/server/guard/reach/ways";
import { AppError } from "@/server/platform/errors/app-error";
import type { Document } from "./find-document";
import { loadDocuments } from "./find-document";

/** The documents whose number a reader would take for this one. It checks nothing itself. */
export function holdersOf(ctx: ActorContext, projectId: number, number: string): Promise<Document[]> {
  // The sum keeps MariaDB from choosing the project's index, and reading the whole project.
  return loadDocuments(
    ctx,
    and(
      sql`${documents.projectId} + 0 = ${projectId}`,
      eq(documents.numberKey, sortKey(number)),
      looksLike(documents.number, number),
    ),
  );
}

/** The register does not list the trash, so whoever may look there is told to. */
export async function refuseTakenNumber(
  ctx: ActorContext,
  { projectId, number, id }: { projectId: number; number: string; id?: string },
): Promise<void> {
  const holder = (await holdersOf(ctx, projectId, number)).find((other) => other.id !== id);
  if (!holder) return;
  const refusal = { field: "number", values: { name: number } };
  if (holdsOn(ctx.actor, "document.read", holder))
    throw new AppError(holder.trashedAt ? "NUMBER_IN_TRASH" : "ALREADY_EXISTS", refusal);
  // The caller has learned of a hidden document, or another party sits on their number. The project's auditors can tell which.
  const denied = {
    entity: { type: "project", id: holder.project } as const,
    scope: { organizationId: holder.organizationId, projectId },
    details: { number: holder.number, heldBy: holder.originator },
  };
  throw new AppError("ALREADY_EXISTS", { ...refusal, denied });
}
