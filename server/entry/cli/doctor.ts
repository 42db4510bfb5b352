import { verifyLog } from "@/server/features/audit/proof/verify";
import { examine } from "@/server/operations/doctor/examine";
import { asOperator } from "./operator";
import { type OutputOptions, print, showProgress } from "./output";

export function doctor(options: OutputOptions): Promise<void> {
  return asOperator(async (ctx, stopped) => {
    await verifyLog(ctx, {
      onProgress(done, total) {
        stopped.throwIfAborted();
        showProgress("Verifying the audit log", done, total);
      },
    });
    const result = await examine(ctx);
    print(
      options,
      result,
      result.findings.flatMap(({ level, seen, todo }) => [
        level.padEnd(9) + seen,
        ...(todo ? [`${"".padEnd(9)}→ ${todo}`] : []),
      ]),
    );
    if (!result.ok) process.exitCode = 1;
  });
}
