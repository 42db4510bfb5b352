import type { ActorContext } from "@/server/guard/context";
import { RESTART, secretsCommand } from "@/server/operations/rotation/by-hand";
import { rotateAuditKey } from "@/server/operations/rotation/rotate-audit-key";
import { finishPasswordRotation, rotateDatabasePassword } from "@/server/operations/rotation/rotate-database-password";
import { rotateJwtSecrets } from "@/server/operations/rotation/rotate-jwt-secrets";
import { rotateMasterKey } from "@/server/operations/rotation/rotate-master-key";
import { OperatorError } from "@/server/platform/errors/operator-error";
import { asOperator } from "./operator";
import { type OutputOptions, print, showProgress } from "./output";

/** One at a time, since most rewrite ENV_FILE, and a new audit key is wrapped by the master key. */
function rotating(work: (ctx: ActorContext, stopped: AbortSignal) => Promise<void>): Promise<void> {
  return asOperator(async (ctx, stopped) => {
    if (!(await ctx.database.alone("rotation", () => work(ctx, stopped))))
      throw new OperatorError("Another rotation is running.");
  });
}

export function keysRotate(options: OutputOptions): Promise<void> {
  return rotating(async (ctx, stopped) => {
    const result = await rotateMasterKey(ctx, stopped, (done, total) => showProgress("Rewrapping", done, total));
    const { keyId, oldKeyId, rewrapped, damaged } = result;
    const where = ctx.settings.heldOutside.ENCRYPTION_KEY ?? ctx.settings.ENV_FILE;
    const unset = secretsCommand(ctx.settings, "unset", "ENCRYPTION_KEY_PREVIOUS");
    const how = unset ? `in a minute, run ${unset}, and ${RESTART}` : `remove ENCRYPTION_KEY_PREVIOUS from ${where}`;
    print(options, result, [
      `The master key is now key ${keyId}; ${rewrapped} values were rewrapped. Keep a copy of the new ENCRYPTION_KEY elsewhere.`,
      ...(damaged.length === 0
        ? [
            `Key ${oldKeyId} can go now: ${how}. Bollard's backups carry their own keys.`,
            "Keep it if another instance shares that key, or if you keep plain copies of DATA_DIR or the database.",
          ]
        : [
            `Keep key ${oldKeyId}: these values are damaged, and were left under it.`,
            ...damaged.slice(0, 20).map(({ column, rowId }) => `  ${column} of ${rowId}`),
          ]),
    ]);
    if (damaged.length > 0) process.exitCode = 1;
  });
}

export function keysRotateJwt(options: OutputOptions): Promise<void> {
  return rotating(async (ctx, stopped) => {
    const oldUntil = await rotateJwtSecrets(ctx, stopped);
    print(options, { oldUntil }, [
      "New tokens are signed with new secrets, and nobody was signed out.",
      `Remove JWT_SECRET_PREVIOUS and JWT_REFRESH_SECRET_PREVIOUS from ${ctx.settings.ENV_FILE} after ${oldUntil.toISOString()}; or now, if the old ones leaked.`,
    ]);
  });
}

export function keysRotateAudit(options: OutputOptions): Promise<void> {
  return rotating(async (ctx, stopped) => {
    const handover = await rotateAuditKey(ctx, stopped);
    print(options, handover, [
      `From seal ${handover.sequence}, the audit log and receipts are signed with key ${handover.newKey}`,
      `Earlier checkpoints, exports and receipts still verify with key ${handover.oldKey}`,
      "Send each party the new key and a fresh `bollard audit checkpoint`, and make a backup.",
    ]);
  });
}

export function dbRotatePassword(options: OutputOptions & { finish?: boolean }): Promise<void> {
  return rotating(async (ctx, stopped) => {
    const left = options.finish
      ? await finishPasswordRotation(ctx, stopped)
      : await rotateDatabasePassword(ctx, stopped);
    if (left) print(options, { finished: false, ...left }, [`The new password is ${left.password}`, left.todo]);
    else
      print(options, { finished: true }, [
        "The app's database account has its new password, and the old one no longer works.",
      ]);
  });
}
