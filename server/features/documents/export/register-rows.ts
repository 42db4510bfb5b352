import type { Locale } from "@/domain/locales";
import { describeFile } from "@/server/features/file-store/file-name";
import type { Context } from "@/server/guard/context";
import type { ExportRow } from "@/server/platform/tables/table";
import { translate } from "@/server/platform/text/translate";
import { countNamesakes, pathInArchive } from "../archive-path";
import type { Document } from "../find-document";
import type { StoredRevision } from "../stored-revisions";
import { type RegisterColumn, registerColumns } from "./register-columns";

const keys = Object.keys(registerColumns) as RegisterColumn[];

/** The import's own spellings, so that an export in either language reads back in. */
export function registerHeaders(locale: Locale): string[] {
  const inLanguage = (header: string): boolean => /[ก-๛]/.test(header) === (locale === "th");
  return [
    ...keys.map((key) => registerColumns[key].headers.find(inLanguage) ?? key),
    translate(locale, "registerImport.current"),
  ];
}

/** A row for each file, or one for a document that has none. */
export function rowsOf(ctx: Context, document: Document, revisions: readonly StoredRevision[]): ExportRow[] {
  const { project, number, recipients, tags, internal } = document;
  const yesOrNo = (is: boolean): string => translate(ctx.request.locale, `registerImport.${is ? "yes" : "no"}`);
  const described = {
    ...document,
    recipients: recipients.join(", "),
    tags: tags.join(", "),
    internal: yesOrNo(internal),
  };
  const files = revisions.flatMap(({ label: revision, date: revisionDate, files }, index) => {
    const names = files.map((row) => describeFile(ctx, row).name);
    return names.map((name, place) => {
      const namesakes = countNamesakes(names.slice(0, place), name);
      const file = pathInArchive({ project, number, revision, name, namesakes });
      // Some names have to change to be safe in a ZIP.
      return {
        revision,
        revisionDate,
        revisionOrder: index + 1,
        file,
        originalName: file.endsWith(`/${name}`) ? null : name,
      };
    });
  });
  const none = { revision: null, revisionDate: null, revisionOrder: null, file: null, originalName: null };
  return (files.length > 0 ? files : [none]).map((file) => {
    const cells = { ...described, ...file };
    return [...keys.map((key) => cells[key]), file.revisionOrder && yesOrNo(file.revisionOrder === revisions.length)];
  });
}
