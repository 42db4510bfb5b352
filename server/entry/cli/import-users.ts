import type { ImportOptions } from "@/server/features/imports/options";
import { importUsers } from "@/server/features/imports/users/import-users";
import { printReport, readTableFile } from "./import-table";
import { asOperator } from "./operator";
import { type OutputOptions, showProgress } from "./output";

export function importUsersCommand(file: string, options: ImportOptions & OutputOptions): Promise<void> {
  return asOperator(async (ctx, stopped) => {
    const report = await importUsers(ctx, await readTableFile(ctx, file), {
      ...options,
      onProgress(done, total) {
        stopped.throwIfAborted();
        showProgress("Rows", done, total);
      },
    });
    const lines = report.rows.map((row) => {
      const { username, organization, role, project, contract, account, inviteUrl } = row;
      const grant = role ? `${role} in ${[project ?? organization, contract].filter(Boolean).join(" / ")}` : "no role";
      return `${username} (${organization}), ${grant}: ${inviteUrl ?? account}${row.mailed ? " (mail queued)" : ""}${row.linkSuspended ? " (its open link is suspended)" : ""}`;
    });
    const created = report.rows.filter((row) => row.account !== "exists").length;
    await printReport(options, report, [
      ...lines,
      report.written ? `Accounts created: ${created}.` : `Dry run, nothing imported. Accounts to create: ${created}.`,
    ]);
  });
}
