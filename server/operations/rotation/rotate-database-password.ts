import { setTimeout as sleep } from "node:timers/promises";
import { currentAccount, setPasswords } from "@/db/accounts";
import { saveAppPassword } from "@/db/private/app-account";
import { prepareLayout } from "@/db/private/layout";
import type { Context } from "@/server/guard/context";
import { newSecret } from "@/server/guard/load-secrets";
import { record } from "@/server/guard/record/record";
import { OperatorError } from "@/server/platform/errors/operator-error";
import { replaceInEnvFile } from "@/server/platform/settings/env-file";
import { RESTART, secretsCommand } from "./by-hand";
import { awaitEveryProcess, markOf } from "./presence";

const FINISH = "`bollard db rotate-password --finish`";
/** For a connection that was being opened with the old password. */
const HANDSHAKE_MS = 1000;

/** Leaves the account with one password: the one that every process has. */
export async function finishPasswordRotation(
  ctx: Context,
  stopped: AbortSignal,
  password = ctx.database.password(),
): Promise<void> {
  const advice = `Give it this machine's DATABASE_URL, and run ${FINISH}. Until then, both passwords work.`;
  await awaitEveryProcess(ctx, markOf(ctx, password), advice, stopped);
  await sleep(HANDSHAKE_MS);
  const account = await currentAccount(ctx.db);
  await record(ctx, { action: "DATABASE_PASSWORD_ROTATED" });
  await ctx.database.administer((db) => setPasswords(db, account, [password]));
}

/**
 * MariaDB takes both passwords while the change spreads, so no request fails and an interruption harms nothing.
 * Returns what the operator still has to do, if anything.
 */
export async function rotateDatabasePassword(
  ctx: Context,
  stopped: AbortSignal,
): Promise<{ password: string; todo: string } | undefined> {
  const { DATABASE_URL, DATABASE_ADMIN_URL, DATA_DIR, ENV_FILE, heldOutside } = ctx.settings;
  if (DATABASE_URL && !DATABASE_ADMIN_URL) {
    throw new OperatorError(
      "This needs DATABASE_ADMIN_URL: an account with the CREATE USER privilege, beside the app's own.",
    );
  }
  const [old, password] = [ctx.database.password(), newSecret()];
  await awaitEveryProcess(
    ctx,
    markOf(ctx, old),
    "An earlier rotation is unfinished: give each the same DATABASE_URL first.",
    stopped,
  );
  const account = await currentAccount(ctx.db);
  await record(ctx, { action: "DATABASE_PASSWORD_ADDED" });
  await ctx.database.administer((db) => setPasswords(db, account, [password, old]));
  if (heldOutside.DATABASE_URL) {
    const set = secretsCommand(ctx.settings, "set", "DATABASE_URL");
    const how = set
      ? ` with ${set}, and ${RESTART}`
      : `, which comes from ${heldOutside.DATABASE_URL}, and restart each server`;
    return { password, todo: `Put it in DATABASE_URL${how}. Then run ${FINISH}. Until then, both passwords work.` };
  }
  if (DATABASE_URL)
    await replaceInEnvFile(ENV_FILE, { DATABASE_URL: Object.assign(new URL(DATABASE_URL), { password }).href });
  else await saveAppPassword(prepareLayout(DATA_DIR), password);
  await finishPasswordRotation(ctx, stopped, password);
  return undefined;
}
