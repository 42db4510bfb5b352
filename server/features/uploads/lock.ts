import { setTimeout as sleep } from "node:timers/promises";
import type { Lock } from "@tus/server";
import { and, eq, isNull, or, type SQL, sql } from "drizzle-orm";
import type { MySqlUpdateSetSource } from "drizzle-orm/mysql-core";
import { uploads } from "@/db/schema";
import type { Context } from "@/server/guard/context";
import { AppError } from "@/server/platform/errors/app-error";

const BEAT_MS = 500;
const DEAD_AFTER_SECONDS = 4;
/** Under any proxy's timeout. Only a holder that is putting a large file together, or scanning it, takes longer. */
const PATIENCE_MS = 20_000;

type Changes = MySqlUpdateSetSource<typeof uploads>;

const heldByUs = (ctx: Context): SQL => eq(uploads.holder, ctx.request.id);

export const uploadBusy = (): AppError => new AppError("UPLOAD_BUSY", { retryAfter: 2 });

async function change(ctx: Context, id: string, changes: Changes, only?: SQL): Promise<boolean> {
  const [{ affectedRows }] = await ctx.db
    .update(uploads)
    .set(changes)
    .where(and(eq(uploads.id, id), only));
  return affectedRows === 1;
}

/** A holder that was taken for dead may wake up, so each change checks that the lock is still its own. */
export async function changeHeldUpload(ctx: Context, id: string, changes: Changes): Promise<void> {
  if (!(await change(ctx, id, changes, heldByUs(ctx)))) throw uploadBusy();
}

/**
 * A lock in the upload's row, for all processes. `giveWay` is called once another request waits: a client that has
 * lost its connection comes back long before the server notices.
 */
export function createLock(ctx: Context, id: string, giveWay: () => void): Lock {
  const now = sql`now(3)`;
  let beating: NodeJS.Timeout | undefined;

  async function beat(): Promise<void> {
    if (await change(ctx, id, { heldAt: now }, and(heldByUs(ctx), eq(uploads.wanted, false)))) return;
    giveWay();
    await change(ctx, id, { heldAt: now }, heldByUs(ctx));
  }

  return {
    async lock() {
      const free = or(isNull(uploads.holder), sql`${uploads.heldAt} < ${now} - interval ${DEAD_AFTER_SECONDS} second`);
      const deadline = performance.now() + PATIENCE_MS;
      while (!(await change(ctx, id, { holder: ctx.request.id, heldAt: now, wanted: false }, free))) {
        if (!(await change(ctx, id, { wanted: true }))) throw new AppError("NOT_FOUND");
        if (performance.now() > deadline) throw uploadBusy();
        await sleep(100);
      }
      // Without the database the lock lapses by itself, and the request's next change reports the fault.
      beating = setInterval(() => beat().catch(() => {}), BEAT_MS);
    },
    async unlock() {
      clearInterval(beating);
      await change(ctx, id, { holder: null, heldAt: null }, heldByUs(ctx)).catch(() => {});
    },
  };
}
