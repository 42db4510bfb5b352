import type { Context } from "@/server/guard/context";
import { isDatabaseAway, isDeadlock } from "@/server/platform/errors/database";

/** For a step that a damaged row could fail every time. The monitor would then never get past that record. */
export function carryOn(ctx: Context, step: string): (error: unknown) => undefined {
  return (error) => {
    if (isDatabaseAway(error) || isDeadlock(error)) throw error;
    ctx.log.error({ step, error }, "the monitor skipped a step");
  };
}
