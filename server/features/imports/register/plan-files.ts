import type { FileToAdd } from "@/domain/imports/carry-out";
import type { FileRow, FileSummary } from "@/server/features/file-store/file-name";
import { fileName, summarizeFile } from "@/server/features/file-store/file-name";
import { AppError } from "@/server/platform/errors/app-error";
import { checkFile } from "./check-file";
import { foldName, partsOf } from "./find-file";
import type { FolderFile } from "./folder";
import type { ListedRevision } from "./group-rows";
import type { RegisterRow } from "./parse-row";
import type { Planning } from "./planning";

function nameOf({ originalName, path, file = "" }: RegisterRow): string {
  const name = originalName ?? path?.split("/").at(-1) ?? partsOf(file).at(-1) ?? "";
  const { data } = fileName.safeParse(name);
  if (!data) throw new AppError("BAD_FILE_NAME");
  return data;
}

async function findCopy(
  { uncompared }: Planning,
  path: string,
  file: FolderFile,
  namesakes: readonly FileSummary[],
): Promise<FileSummary | undefined> {
  const sameSize = namesakes.filter(({ size }) => size === file.size);
  if (sameSize.length === 0) return undefined;
  const digest = await file.sha256();
  if (digest) return sameSize.find(({ sha256 }) => sha256 === digest);
  uncompared.add(path);
  return sameSize[0];
}

/** The files of one revision that are not among its stored ones. One that was withdrawn is not brought back. */
export async function planFiles(
  planning: Planning,
  { revision, revisionDate, rows }: ListedRevision,
  storedRows: readonly FileRow[],
): Promise<FileToAdd[]> {
  const { ctx, folder, check, report } = planning;
  const missing = new Map<string, FileToAdd>();
  const stored = storedRows.map((row) => ({ ...row, ...summarizeFile(ctx, row) }));
  const unlisted = new Set<FileSummary>(stored.filter(({ withdrawnAt }) => !withdrawnAt));
  const namesakesOf = (name: string): FileSummary[] => stored.filter((file) => foldName(file.name) === foldName(name));
  for (const listed of rows.filter(({ file, badPath }) => file && !badPath)) {
    const { row, path } = listed;
    await check(row, "file", async () => {
      const name = nameOf(listed);
      if (path === undefined) {
        if (namesakesOf(name).length === 0)
          throw new AppError("FILE_NOT_IN_FOLDER", { values: { name: listed.file ?? "" } });
        for (const namesake of namesakesOf(name)) unlisted.delete(namesake);
        return report.note("storedNotCompared", { row });
      }
      if (missing.has(`${path}/${name}`)) return report.note("repeatedRows", { row });
      const file = await folder.inspect(path);
      const copy = await findCopy(planning, path, file, namesakesOf(name));
      if (copy) return void unlisted.delete(copy);
      await checkFile(ctx, name, file);
      missing.set(`${path}/${name}`, { row, revision, revisionDate, path, name });
    });
  }
  // A revision may hold two files of one name, but only if the table lists both.
  for (const [key, { row, name }] of missing) {
    if (!namesakesOf(name).some((namesake) => unlisted.has(namesake))) continue;
    await check(row, "file", () => Promise.reject(new AppError("FILE_DIFFERS", { values: { name, revision } })));
    missing.delete(key);
  }
  return [...missing.values()];
}
