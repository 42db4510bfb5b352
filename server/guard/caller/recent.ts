import { AppError } from "@/server/platform/errors/app-error";
import type { Context } from "../context";
import type { Session } from "../session";

const RECENT_MS = 15 * 60_000;

/** For what would let a borrowed screen or a stolen cookie outlast itself. The operator at the command line has no session. */
export function requireRecent(ctx: Context & { session?: Session }): void {
  refuseApiToken(ctx);
  if (ctx.session && ctx.now().getTime() - (ctx.session.confirmedAt ?? ctx.session.createdAt).getTime() > RECENT_MS) {
    throw new AppError("CONFIRMATION_REQUIRED");
  }
}

export function refuseApiToken(ctx: Context): void {
  if (ctx.actor?.token) throw new AppError("NOT_WITH_API_TOKEN");
}
