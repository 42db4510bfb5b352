import { pacer } from "@/server/platform/tables/pace";
import { type FoundPath, fileFinder, partsOf } from "./find-file";
import type { RegisterRow } from "./parse-row";
import type { Planning } from "./planning";

/** What systems leave in folders, and the table itself. */
const NOT_A_DOCUMENT = /(?:^|\/)(?:\.|~\$|thumbs\.db$|desktop\.ini$)|^[^/]*\.(?:csv|tsv|xlsx?|ods)$/i;

/** A link is an address, so it has escapes. It is only ever looked up in the folder, by the end of its path. */
function pathOfLink(link: string): string {
  const path = link.replace(/^https?:\/\/[^/]*([^?#]*).*/i, "$1").replace(/^file:/i, "");
  return partsOf(`file:${path}`)
    .filter((part) => part !== "..")
    .join("/");
}

/** Gives each row the path of its file in the folder. */
export async function locateFiles({ folder, check, report }: Planning, rows: RegisterRow[]): Promise<void> {
  const find = fileFinder(folder.paths);
  const pace = pacer();
  for (const listed of rows) {
    const { row, file, link } = listed;
    const result = await check(row, "file", () => {
      const linked = (): FoundPath | undefined => (link ? find(pathOfLink(link)) : undefined);
      // A cell that is no file's name, such as "Open", gives way to its link.
      const named = file && (!link || /\.[a-z\d]{1,8}"?$/i.test(file)) ? find(file) : undefined;
      const found = named ?? linked() ?? (file && link ? find(file) : undefined);
      if (link && !named && (found || file)) {
        listed.file = pathOfLink(link);
        report.note("fileByLink", { row, value: link });
      }
      return { found };
    });
    listed.badPath = !result;
    listed.path = result?.found?.path;
    if (!listed.file) report.note("noFile", { row });
    const { moved, completed, path = "" } = result?.found ?? {};
    if (moved || completed)
      report.note(completed ? "fileByStem" : "fileElsewhere", { row, value: listed.file ?? "", path });
    await pace();
  }
  const named = new Set(rows.map(({ path }) => path));
  const unnamed = folder.paths.filter((path) => !named.has(path) && !NOT_A_DOCUMENT.test(path));
  if (unnamed[0] && rows.length > 0) report.note("unnamedFiles", { count: unnamed.length, path: unnamed[0] });
}
