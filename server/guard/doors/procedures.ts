import { initTRPC, TRPCError } from "@trpc/server";
import { z } from "zod";
import type { Permission } from "@/domain/permissions";
import { causeOf, formatError } from "@/server/platform/errors/error-shape";
import { admit, type Guard, identify } from "../caller/admit";
import { countCall } from "../caller/count-call";
import type { Context, SessionContext } from "../context";
import { reportFailure } from "../record/report-failure";

// The bare `t.procedure` stays in this file, so a procedure cannot be defined without saying who may call it.

export interface CallContext extends Context {
  headers: Headers;
  answerHeaders: Headers;
}

export interface Meta {
  guard: Guard | { kind: "public" };
  /** What a subscription sends. It checks that itself: `output` would be given the stream, and not its items. */
  yields?: z.ZodType;
}

const t = initTRPC
  .context<CallContext>()
  .meta<Meta>()
  .create({
    errorFormatter: formatError,
    isDev: false,
    // A silent connection is dropped after two minutes, by proxies sooner.
    sse: { ping: { enabled: true, intervalMs: 20_000 } },
  });

export const router = t.router;

/** The result of a mutation that has nothing to say. */
export const done = z.void();

async function fail(ctx: Context, path: string, thrown: unknown): Promise<never> {
  throw new TRPCError({ code: "INTERNAL_SERVER_ERROR", cause: await reportFailure(ctx, path, causeOf(thrown)) });
}

const anonymous = t.procedure.meta({ guard: { kind: "public" } }).use(async ({ ctx, path, next }) => {
  const result = await next();
  return result.ok ? result : fail(ctx, path, result.error);
});

/** Public, and counted by its use case: a flood from a shared address must not keep colleagues from signing in. */
export const openWithOwnLimit = anonymous;

export const open = anonymous.use(async ({ ctx, next }) => {
  await countCall(ctx);
  return next();
});

const guarded = t.procedure.use(async ({ ctx, meta, path, type, next }) => {
  const guard = meta?.guard as Guard;
  const caller: SessionContext = await identify(ctx, ctx.headers).catch((error) => fail(ctx, path, error));
  await admit(caller, { guard, headers: ctx.headers, changes: type === "mutation" }).catch((error) =>
    fail(caller, path, error),
  );
  const result = await next({ ctx: caller });
  return result.ok ? result : fail(caller, path, result.error);
});

const DUTIES = ["mustChangePassword", "mustAddFactor"] as const;

export const ownAccount = guarded.meta({ guard: { kind: "own account" } });

/** Also while the password must be changed, or a second factor added. */
export const ownAccountAlways = guarded.meta({ guard: { kind: "own account", despite: DUTIES } });

/** Also while a second factor must be added. */
export const enrolling = guarded.meta({ guard: { kind: "own account", despite: ["mustAddFactor"] } });

/** The one thing that an API token may ask about its account. */
export const ownIdentity = guarded.meta({ guard: { kind: "own account", despite: DUTIES, withApiToken: true } });

export function permitted(permission: Permission): typeof guarded {
  return guarded.meta({ guard: { kind: "permitted", permission } });
}

/** For a list, which is empty for a caller who reaches nothing. */
export function filteredBy(permission: Permission | "any grant"): typeof guarded {
  return guarded.meta({ guard: { kind: "filtered", permission } });
}
