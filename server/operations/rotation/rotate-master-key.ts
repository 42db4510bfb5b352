import { instance } from "@/db/schema";
import { type Context, inTransaction } from "@/server/guard/context";
import { newSecret, withPrevious } from "@/server/guard/load-secrets";
import { record } from "@/server/guard/record/record";
import type { Place } from "@/server/platform/crypto/envelope";
import { keyIdOf } from "@/server/platform/crypto/key-ring";
import { OperatorError } from "@/server/platform/errors/operator-error";
import { replaceInEnvFile } from "@/server/platform/settings/env-file";
import { RESTART, secretsCommand } from "./by-hand";
import { awaitEveryProcess, holding } from "./presence";
import { rewrapAll } from "./rewrap";
import { countUnderOtherKeys } from "./sealed-columns";

export interface Rotated {
  keyId: string;
  oldKeyId: string;
  rewrapped: number;
  /** Values that opened under no key, and were left as they are. */
  damaged: Place[];
}

const ADVICE =
  "Give it the same ENCRYPTION_KEY and ENCRYPTION_KEY_PREVIOUS, and run this again. Nothing is lost meanwhile.";

/** The key that the settings name, if the data is not under it yet; or else a new one, saved before anything uses it. */
async function chooseNewKey(ctx: Context, inUse: string): Promise<string> {
  const settings = ctx.settings.reread();
  const held = withPrevious(settings, "ENCRYPTION_KEY");
  if (keyIdOf(held[0]) !== inUse) return keyIdOf(held[0]);
  const renew = secretsCommand(settings, "renew", "ENCRYPTION_KEY");
  if (renew) {
    throw new OperatorError(
      `The key comes from SECRETS_FILE, which this command cannot change, so nothing was changed. Run ${renew}, ${RESTART}, and run this again.`,
    );
  }
  const outside = settings.heldOutside.ENCRYPTION_KEY ?? settings.heldOutside.ENCRYPTION_KEY_PREVIOUS;
  if (outside) {
    throw new OperatorError(
      `The key comes from ${outside}, which this command cannot change, so nothing was changed. There, set ENCRYPTION_KEY_PREVIOUS to the present key and ENCRYPTION_KEY to a new one from \`openssl rand -hex 32\`. Restart each server, and run this again with the same settings.`,
    );
  }
  const fresh = newSecret();
  await replaceInEnvFile(settings.ENV_FILE, { ENCRYPTION_KEY: fresh, ENCRYPTION_KEY_PREVIOUS: held.join(",") });
  return keyIdOf(fresh);
}

async function switchKeys(
  ctx: Context,
  oldKeyId: string,
  stopped: AbortSignal,
): Promise<{ keyId: string; oldKeyId: string }> {
  const keyId = await chooseNewKey(ctx, oldKeyId);
  await awaitEveryProcess(ctx, holding.key(keyId), ADVICE, stopped);
  await inTransaction(ctx, async (tx) => {
    await tx.db.update(instance).set({ keyId, retiringKeyId: oldKeyId });
    await record(tx, { action: "KEY_ROTATION_BEGUN", details: { old: { keyId: oldKeyId }, new: { keyId } } });
  });
  return { keyId, oldKeyId };
}

/** Each step leaves a state that works, and from which the next run carries on. */
export async function rotateMasterKey(
  ctx: Context,
  stopped: AbortSignal,
  onProgress: (done: number, total: number) => void,
): Promise<Rotated> {
  const [state] = await ctx.db.select().from(instance);
  if (!state) throw new Error("The instance's row is gone");
  const { keyId, oldKeyId } = state.retiringKeyId
    ? { keyId: state.keyId, oldKeyId: state.retiringKeyId }
    : await switchKeys(ctx, state.keyId, stopped);
  await awaitEveryProcess(ctx, holding.encryptingUnder(keyId), ADVICE, stopped);
  ctx.keys.use(keyId);
  // A long change that began under the old key, such as an import of users, holds this lock until it has committed.
  await inTransaction(ctx, (tx) => tx.db.select().from(instance).for("update"));

  let rewrapped = 0;
  let damaged: Place[] = [];
  for (let left = await countUnderOtherKeys(ctx); left > damaged.length; left = await countUnderOtherKeys(ctx)) {
    const total = rewrapped + left;
    damaged = await rewrapAll(ctx, (count) => {
      stopped.throwIfAborted();
      rewrapped += count;
      onProgress(rewrapped, total);
    });
  }
  await inTransaction(ctx, async (tx) => {
    await tx.db.update(instance).set({ retiringKeyId: null });
    await record(tx, {
      action: "KEY_ROTATED",
      details: { old: { keyId: oldKeyId }, new: { keyId }, damaged: damaged.length },
    });
  });
  return { keyId, oldKeyId, rewrapped: rewrapped - damaged.length, damaged };
}
