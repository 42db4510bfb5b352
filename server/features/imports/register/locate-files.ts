import { pacer } from "@/server/platform/tables/pace";
import { fileFinder } from "./find-file";
import type { LocatedRow, Planning } from "./planning";

/** What systems leave in folders, and the table itself. */
const NOT_A_DOCUMENT = /(?:^|\/)(?:\.|~\$|thumbs\.db$|desktop\.ini$)|^[^/]*\.(?:csv|tsv|xlsx)$/i;

/** Gives each row the path of its file in the folder. */
export async function locateFiles({ folder, check, report }: Planning, rows: LocatedRow[]): Promise<void> {
  const find = fileFinder(folder.paths);
  const pace = pacer();
  for (const listed of rows) {
    const { row, file } = listed;
    if (!file) {
      report.note("noFile", { row });
      continue;
    }
    const result = await check(row, "file", () => ({ found: find(file) }));
    listed.badPath = !result;
    listed.path = result?.found?.path;
    if (result?.found?.moved) report.note("fileElsewhere", { row, value: file, path: result.found.path });
    await pace();
  }
  const named = new Set(rows.map(({ path }) => path));
  const unnamed = folder.paths.filter((path) => !named.has(path) && !NOT_A_DOCUMENT.test(path));
  if (unnamed[0] && rows.length > 0) report.note("unnamedFiles", { count: unnamed.length, path: unnamed[0] });
}
