import type { Permission } from "@/domain/permissions";
import { AppError, isAppError } from "@/server/platform/errors/app-error";
import { holdsAnywhere } from "../actor";
import type { Context, SessionContext } from "../context";
import { authenticate, isFromAnotherSite, requireOwnOrigin } from "./authenticate";
import { countCall } from "./count-call";
import { noteActivity } from "./lifetime";
import { refuseApiToken } from "./recent";

/** What an account must do before anything else works. */
type Duty = "mustChangePassword" | "mustAddFactor";

export function requireNoDuty({ session }: SessionContext, despite: readonly Duty[] = []): void {
  if (session.mustChangePassword && !despite.includes("mustChangePassword"))
    throw new AppError("PASSWORD_CHANGE_REQUIRED");
  if (session.mustAddFactor && !despite.includes("mustAddFactor")) throw new AppError("ENROLMENT_REQUIRED");
}

/** Who may call a procedure or a route that is not public. */
export type Guard =
  /** Anyone signed in, about their own account. */
  | { kind: "own account"; despite?: readonly Duty[]; withApiToken?: boolean }
  /** Those who hold the permission somewhere. The use case then checks it at the place in question. */
  | { kind: "permitted"; permission: Permission }
  /** Anyone signed in, but the result holds only what the permission (or any grant) reaches. */
  | { kind: "filtered"; permission: Permission | "any grant" };

/** The first steps of every guarded call: authenticated, then rate-limited. */
export async function identify(ctx: Context, headers: Headers): Promise<SessionContext> {
  try {
    return await authenticate(ctx, headers);
  } catch (error) {
    if (isAppError(error) && error.reason !== "TOKEN_EXPIRED") await countCall(ctx);
    throw error;
  }
}

export function requireHeld(ctx: SessionContext, guard: Guard): void {
  if (guard.kind === "permitted" && !holdsAnywhere(ctx.actor, guard.permission)) {
    const { permission } = guard;
    // To someone who may read no document, none exists.
    throw new AppError(permission === "document.read" ? "NOT_FOUND" : "FORBIDDEN", { denied: { permission } });
  }
}

export async function admit(
  ctx: SessionContext,
  call: { guard: Guard; headers: Headers; changes: boolean },
): Promise<void> {
  const { guard, headers, changes } = call;
  await countCall(ctx);
  if (!headers.has("authorization")) {
    if (changes) requireOwnOrigin(ctx, headers);
    // Reading is recorded in the caller's name too.
    else if (isFromAnotherSite(ctx, headers))
      throw new AppError("WRONG_ORIGIN", { values: { url: ctx.settings.PUBLIC_URL } });
  }
  if (guard.kind === "own account" && !guard.withApiToken) refuseApiToken(ctx);
  requireNoDuty(ctx, guard.kind === "own account" ? guard.despite : []);
  requireHeld(ctx, guard);
  // Queries are not activity, because pages poll.
  if (changes) await noteActivity(ctx);
}
