import { and, eq } from "drizzle-orm";
import { documents } from "@/db/schema";
import type { ActorContext } from "@/server/guard/context";
import { holdsOn } from "@/server/guard/reach/ways";
import { AppError } from "@/server/platform/errors/app-error";
import { isDuplicate } from "@/server/platform/errors/database";
import { loadDocuments } from "./find-document";

/** For `.catch` on a write. The register does not list the trash, so whoever may look there is told to. */
export function refuseTakenNumber(
  ctx: ActorContext,
  projectId: number,
  number: string,
): (error: unknown) => Promise<never> {
  return async (error) => {
    if (!isDuplicate(error)) throw error;
    const [holder] = await loadDocuments(ctx, and(eq(documents.projectId, projectId), eq(documents.number, number)));
    const refusal = { field: "number", values: { name: number } };
    if (!holder || holdsOn(ctx.actor, "document.read", holder))
      throw new AppError(holder?.trashedAt ? "NUMBER_IN_TRASH" : "ALREADY_EXISTS", refusal);
    // The caller has learned of a hidden document, or another party sits on their number. The project's auditors can tell which.
    const denied = {
      entity: { type: "project", id: holder.project } as const,
      scope: { organizationId: holder.organizationId, projectId },
      details: { number: holder.number, heldBy: holder.originator },
    };
    throw new AppError("ALREADY_EXISTS", { ...refusal, denied });
  };
}
