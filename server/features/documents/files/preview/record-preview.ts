import { and, eq, gt } from "drizzle-orm";
import { auditLogs } from "@/db/schema";
import type { SessionContext } from "@/server/guard/context";
import type { FoundFile } from "../find-file";
import { recordOpening } from "../find-file";

const FOLD_MS = 10 * 60_000;

/**
 * One record covers what a session reads of a file, from one address, in the next ten minutes. The log itself
 * is asked, so no byte leaves on the strength of a record that failed or has yet to commit.
 */
export async function recordPreview(ctx: SessionContext, file: FoundFile): Promise<void> {
  const sessionId = ctx.session.id;
  const recent = await ctx.db
    .select({ address: auditLogs.ipAddress, details: auditLogs.details })
    .from(auditLogs)
    .where(
      and(
        eq(auditLogs.entityId, file.row.id),
        gt(auditLogs.time, new Date(ctx.now().getTime() - FOLD_MS)),
        eq(auditLogs.action, "FILE_PREVIEWED"),
        eq(auditLogs.userId, ctx.actor.id),
      ),
    );
  if (recent.some(({ address, details }) => address === ctx.request.address && details.sessionId === sessionId)) return;
  await recordOpening(ctx, "FILE_PREVIEWED", file, { sessionId });
}
