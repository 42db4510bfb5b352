import { noteActivity, requireUnended } from "../caller/lifetime";
import type { SessionContext } from "../context";
import { withCurrentActor } from "../reach/change-access";
import { reportFailure } from "../record/report-failure";

/**
 * For an answer that may take long. It breaks off once the session or the account ends, or `check` refuses the caller
 * as they are by then. A token that merely expires does not end it.
 */
export function keepWatch(ctx: SessionContext, operation: string, check: (now: SessionContext) => unknown): void {
  ctx.openRequests.watch(ctx.request.id, async () => {
    try {
      await requireUnended(ctx);
      await check(await withCurrentActor(ctx));
      // Or the idle limit would end the session, and with it this answer.
      await noteActivity(ctx);
      return true;
    } catch (error) {
      await reportFailure(ctx, operation, error);
      return false;
    }
  });
}
