import type { Context } from "@/server/guard/context";
import { newSecret, withPrevious } from "@/server/guard/load-secrets";
import { record } from "@/server/guard/record/record";
import { SESSION_SECONDS } from "@/server/guard/tokens";
import { OperatorError } from "@/server/platform/errors/operator-error";
import { replaceInEnvFile } from "@/server/platform/settings/env-file";
import { RESTART, secretsCommand } from "./by-hand";
import { awaitEveryProcess, inUseSince, markOf } from "./presence";

const names = ["JWT_SECRET", "JWT_REFRESH_SECRET"] as const;

/** Returns when the last token under the old secrets expires. */
export async function rotateJwtSecrets(ctx: Context, stopped: AbortSignal): Promise<Date> {
  const settings = ctx.settings.reread();
  const renew = secretsCommand(settings, "renew", ...names);
  if (renew) {
    throw new OperatorError(
      `The secrets come from SECRETS_FILE, which this command cannot change, so nothing was changed. Run ${renew}, and ${RESTART}. Nobody is signed out.`,
    );
  }
  const outside = names
    .map((name) => settings.heldOutside[name] ?? settings.heldOutside[`${name}_PREVIOUS`])
    .find(Boolean);
  if (outside) {
    throw new OperatorError(
      `The secrets come from ${outside}, which this command cannot change, so nothing was changed. There, copy JWT_SECRET to JWT_SECRET_PREVIOUS and JWT_REFRESH_SECRET to JWT_REFRESH_SECRET_PREVIOUS, set each to a new value from \`openssl rand -hex 32\`, and restart. Nobody is signed out.`,
    );
  }
  const changes: Record<string, string> = {};
  for (const name of names) {
    const [current, ...older] = withPrevious(settings, name);
    const olderMayBeInUse = ctx.now().getTime() - (await inUseSince(ctx, current)).getTime() < SESSION_SECONDS * 1000;
    if (current.includes(","))
      throw new OperatorError(
        `${name} holds a comma, so it cannot be listed as a previous secret. Replacing it by hand signs everyone out.`,
      );
    changes[name] = newSecret();
    changes[`${name}_PREVIOUS`] = [current, ...(olderMayBeInUse ? older : [])].join(",");
  }
  await record(ctx, { action: "JWT_SECRETS_ROTATED" });
  await replaceInEnvFile(settings.ENV_FILE, changes);
  const advice = `Copy the four JWT lines of ${settings.ENV_FILE} into its ENV_FILE now; it needs no restart.`;
  await awaitEveryProcess(ctx, markOf(ctx, changes.JWT_SECRET as string), advice, stopped);
  return new Date(ctx.now().getTime() + SESSION_SECONDS * 1000);
}
