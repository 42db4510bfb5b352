"use client";

import { useTranslations } from "next-intl";
import { type ReactNode, useId } from "react";
import { Preview } from "@/components/preview/preview";
import { knownObstacle, type PreviewedFile, type Version } from "@/components/preview/viewer";
import { useFilters } from "@/components/ui/filters";
import { hasSheets, previewKind } from "@/domain/files/preview-kind";
import type { DocumentDetail, FileDetail, Revision } from "./document-detail";

const isShowable = (file: FileDetail): boolean => !file.withdrawn && !knownObstacle(file);

function areComparable(one: FileDetail, other: FileDetail): boolean {
  if (hasSheets(one.mediaType)) return hasSheets(other.mediaType);
  return previewKind(one.mediaType) === previewKind(other.mediaType);
}

/** A file of a document: by itself, among its revision's photos, or against a file of another revision. */
export function ShownFile(props: {
  document: DocumentDetail;
  revision: Revision;
  file: FileDetail;
  onShow(file: PreviewedFile): void;
}): ReactNode {
  const t = useTranslations();
  const { document, revision, file } = props;
  const [asked, ask] = useFilters("revision", "file", "page", "find", "compare", "overlay");
  const chooser = useId();
  const nameOf = ({ label }: Revision): string => t("documents.revisionNamed", { label });
  const others = document.revisions
    .filter((other) => other !== revision && !knownObstacle(file))
    .flatMap((other) => other.files.map((each) => ({ revision: other, name: nameOf(other), file: each })))
    .filter((other) => isShowable(other.file) && areComparable(file, other.file));
  const other = others.find((each) => each.file.id === asked.compare);
  const own = { name: nameOf(revision), file };
  const isOlder = other && document.revisions.indexOf(other.revision) < document.revisions.indexOf(revision);
  const versions: [Version, Version] | undefined = other && (isOlder ? [other, own] : [own, other]);
  const photos = revision.files.filter((each) => isShowable(each) && previewKind(each.mediaType) === "image");
  // A page or a comparison means something only in this file, so the address then names it.
  const pinned = { revision: revision.label, file: file.id };

  return (
    <div className="grid min-w-0 grid-cols-1 gap-2">
      {others.length > 0 && (
        <div className="flex items-center gap-2">
          <label htmlFor={chooser} className="shrink-0 text-muted">
            {t("preview.compareWith")}
          </label>
          <select
            id={chooser}
            className="control max-w-sm"
            value={other?.file.id ?? ""}
            onChange={({ target }) => ask({ ...pinned, compare: target.value })}
          >
            <option value="">{t("preview.noComparison")}</option>
            {others.toReversed().map((each) => (
              <option key={each.file.id} value={each.file.id}>
                {each.name} · {each.file.name}
              </option>
            ))}
          </select>
        </div>
      )}
      {versions && !hasSheets(file.mediaType) ? (
        <div className="grid grid-cols-1 gap-2 md:grid-cols-2">
          {versions.map((version) => (
            <div key={version.file.id}>
              <p className="font-medium">{version.name}</p>
              <Preview file={version.file} />
            </div>
          ))}
        </div>
      ) : (
        <Preview
          file={file}
          address={{
            page: Number.parseInt(asked.page ?? "", 10) || 1,
            find: asked.find,
            onPage: (page) => ask({ ...pinned, page: page > 1 ? String(page) : "" }),
          }}
          gallery={photos.length > 1 && photos.includes(file) ? { photos, onShow: props.onShow } : undefined}
          comparison={
            versions && {
              versions,
              overlay: Boolean(asked.overlay),
              onOverlay: (on) => ask({ overlay: on ? "1" : "" }),
            }
          }
        />
      )}
    </div>
  );
}
