import type { ImportOptions } from "@/server/features/imports/options";
import { openDiskFolder } from "@/server/features/imports/register/disk-folder";
import { importRegister } from "@/server/features/imports/register/import-register";
import { listImports } from "@/server/features/imports/register/past-imports";
import { undoImport } from "@/server/features/imports/register/undo-import";
import { OperatorError } from "@/server/platform/errors/operator-error";
import { printReport, readTableFile } from "./import-table";
import { asOperator } from "./operator";
import { type OutputOptions, print, showProgress } from "./output";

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
    const seen = report.audience.map(({ organization, documents }) => `${organization} ${documents}`).join(", ");
    await printReport(options, report, [
      ...(seen ? [`New documents that each organization will see: ${seen}.`] : []),
      report.written ? `Added ${counts}` : `Dry run, nothing imported. To add: ${counts}`,
      ...(report.written && documents + files > 0 ? [`To take it back: bollard import undo ${report.importId}`] : []),
    ]);
  });
}

export function undoImportCommand(id: string | undefined, options: OutputOptions): Promise<void> {
  return asOperator(async (ctx, stopped) => {
    if (!id) {
      const past = await listImports(ctx);
      const lines = past.map(
        ({ id, createdAt, documents, files }) =>
          `${id}  ${createdAt.toISOString()}  documents: ${documents}, files: ${files}`,
      );
      return print(
        options,
        past,
        past.length > 0 ? [...lines, "To take one back: bollard import undo ID"] : ["There is no import to undo."],
      );
    }
    let { left } = await undoImport(ctx, id);
    for (const total = left; left > 0; showProgress("Undone", total - left, total)) {
      if (stopped.aborted) throw new OperatorError("Interrupted. Run the same command again to go on.");
      ({ left } = await undoImport(ctx, id));
    }
    print(options, { id, undone: true }, ["The import is undone."]);
  });
}
