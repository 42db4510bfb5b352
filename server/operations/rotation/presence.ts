import { randomUUID } from "node:crypto";
import { hostname } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { eq, sql } from "drizzle-orm";
import { instance, processes, secretAges } from "@/db/schema";
import type { Context } from "@/server/guard/context";
import { withPrevious } from "@/server/guard/load-secrets";
import { OperatorError } from "@/server/platform/errors/operator-error";

const BEAT_MS = 3000;
const ALIVE_SECONDS = 10;
const PATIENCE_MS = (ALIVE_SECONDS + 3) * 1000;

/** Stands for a secret without telling anything of it. */
export const markOf = (ctx: Context, secret: string): string => ctx.auditKeys.first.tag(`secret ${secret}`);

export const holding = {
  key: (id: string): string => `key ${id}`,
  encryptingUnder: (id: string): string => `encrypts ${id}`,
};

export function secretsInUse(
  ctx: Context,
): Record<"ENCRYPTION_KEY" | "JWT_SECRET" | "JWT_REFRESH_SECRET" | "database", string> {
  const settings = ctx.latestSettings();
  const [[access], [refresh]] = [withPrevious(settings, "JWT_SECRET"), withPrevious(settings, "JWT_REFRESH_SECRET")];
  return {
    ENCRYPTION_KEY: ctx.keys.currentId,
    JWT_SECRET: access,
    JWT_REFRESH_SECRET: refresh,
    database: ctx.database.password(),
  };
}

export interface Presence {
  /** Follows a change of the master key, and says so. */
  beat(ctx: Context): Promise<void>;
  leave(ctx: Context): Promise<void>;
}

export function createPresence(): Presence {
  const id = randomUUID();
  let said = { holds: "", at: 0 };
  return {
    async beat(ctx) {
      const [recorded] = await ctx.db.select().from(instance);
      if (recorded) ctx.keys.use(recorded.keyId);
      const marks = Object.values(secretsInUse(ctx)).map((secret) => markOf(ctx, secret));
      const holds = [...ctx.keys.ids().map(holding.key), holding.encryptingUnder(ctx.keys.currentId), ...marks];
      const changed = holds.join() !== said.holds;
      if (!changed && Date.now() - said.at < BEAT_MS) return;
      if (changed)
        await ctx.db
          .insert(secretAges)
          .ignore()
          .values(marks.map((mark) => ({ mark, since: ctx.now() })));
      const set = { holds, seenAt: sql`now(3)` };
      await ctx.db
        .insert(processes)
        .values({ id, name: `process ${process.pid} on ${hostname()}`, ...set })
        .onDuplicateKeyUpdate({ set });
      said = { holds: holds.join(), at: Date.now() };
    },
    async leave(ctx) {
      await ctx.db
        .delete(processes)
        .where(sql`${eq(processes.id, id)} or ${processes.seenAt} < now() - interval 1 day`);
    },
  };
}

/** Resolves once every live process holds it. One that was killed counts as live for a few seconds more. */
export async function awaitEveryProcess(
  ctx: Context,
  wanted: string,
  advice: string,
  stopped: AbortSignal,
): Promise<void> {
  for (const deadline = Date.now() + PATIENCE_MS; ; await sleep(100)) {
    stopped.throwIfAborted();
    const live = await ctx.db
      .select()
      .from(processes)
      .where(sql`${processes.seenAt} > now(3) - interval ${ALIVE_SECONDS} second`);
    const behind = live.filter(({ holds }) => !holds.includes(wanted)).map(({ name }) => name);
    if (behind.length === 0) return;
    if (Date.now() > deadline)
      throw new OperatorError(`Not every process has the change (${behind.join(", ")}). ${advice}`);
  }
}

export async function inUseSince(ctx: Context, secret: string): Promise<Date> {
  const [found] = await ctx.db
    .select()
    .from(secretAges)
    .where(eq(secretAges.mark, markOf(ctx, secret)));
  return found?.since ?? ctx.now();
}
