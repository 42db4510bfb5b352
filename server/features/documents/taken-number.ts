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
    const isInOwnTrash = holder?.trashedAt && holdsOn(ctx.actor, "document.read", holder);
    throw new AppError(isInOwnTrash ? "NUMBER_IN_TRASH" : "ALREADY_EXISTS", {
      field: "number",
      values: { name: number },
    });
  };
}
