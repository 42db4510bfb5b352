import { reencryptAll, reencryptSome, type Watching } from "@/server/operations/rotation/reencrypt-files";
import { OperatorError } from "@/server/platform/errors/operator-error";
import { asOperator } from "./operator";
import { type OutputOptions, print, showProgress } from "./output";

/** It can take hours, so it keeps no rotation waiting. */
export function keysReencrypt(ids: string[], options: OutputOptions): Promise<void> {
  return asOperator(async (ctx, stopped) => {
    const watching: Watching = { stopped, onProgress: (done, total) => showProgress("Re-encrypting", done, total) };
    const ran = await ctx.database.alone("reencryption", async () => {
      const result = await (ids.length > 0 ? reencryptSome(ctx, ids, watching) : reencryptAll(ctx, watching));
      const { reencrypted, damaged, resumed } = result;
      print(options, result, [
        ...(resumed ? [`This finished the run that began at ${resumed.toISOString()}.`] : []),
        `Files re-encrypted: ${reencrypted}. Earlier backups still hold their old keys and bytes.`,
        ...(damaged.length > 0
          ? ["These are damaged or missing, and keep their old keys. Restore them, and run this with their ids:"]
          : []),
        ...damaged.map((id) => `  ${id}`),
      ]);
      if (damaged.length > 0) process.exitCode = 1;
    });
    if (!ran) throw new OperatorError("Another re-encryption is running.");
  });
}
