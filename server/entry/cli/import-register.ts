import type { ImportOptions } from "@/server/features/imports/options";
import { openDiskFolder } from "@/server/features/imports/register/disk-folder";
import { importRegister } from "@/server/features/imports/register/import-register";
import { OperatorError } from "@/server/platform/errors/operator-error";
import { printReport, readTableFile } from "./import-table";
import { asOperator } from "./operator";
import { type OutputOptions, showProgress } from "./output";

export function importRegisterCommand(
  file: string,
  options: ImportOptions & OutputOptions & { files: string },
): Promise<void> {
  return asOperator(async (ctx, stopped) => {
    const progress = (what: string) => (done: number, total: number) => {
      if (stopped.aborted) throw new OperatorError("Interrupted. Run the same command again to go on.");
      showProgress(what, done, total);
    };
    const report = await importRegister(ctx, await readTableFile(ctx, file), await openDiskFolder(options.files), {
      ...options,
      onProgress: progress("Checked"),
      onWritten: progress("Imported"),
    });
    const { documents, files } = report.adds;
    const existing = report.rows.filter(({ status }) => status === "exists").length;
    const counts = `documents: ${documents}, files: ${files}. Rows already there: ${existing}.`;
    printReport(options, report, [report.written ? `Added ${counts}` : `Dry run, nothing imported. To add: ${counts}`]);
  });
}
