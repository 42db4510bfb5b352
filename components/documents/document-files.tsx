"use client";

import clsx from "clsx";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { useFilters } from "@/components/ui/filters";
import { Notice } from "@/components/ui/notice";
import { Section } from "@/components/ui/page";
import type { DocumentDetail } from "./document-detail";
import { mayOpen, Revisions } from "./revisions";
import { ShownFile } from "./shown-file";
import { useFileStates } from "./use-file-states";

/** The address names the revision and file on show, so that a link to revision A still opens A once B exists. */
export function DocumentFiles(props: { document: DocumentDetail }): ReactNode {
  const t = useTranslations("documents");
  const document = useFileStates(props.document);
  const [asked, ask] = useFilters("revision", "file", "page", "find", "compare");
  const standing = document.revisions.filter(({ withdrawn }) => !withdrawn);
  const latest = standing.findLast(({ draft }) => !draft);
  const named =
    document.revisions.find(({ files }) => files.some(({ id }) => id === asked.file)) ??
    document.revisions.findLast(({ label }) => label.toLowerCase() === asked.revision?.toLowerCase());
  const revision = named ?? latest ?? standing.at(-1);
  const files = revision?.files.filter(({ withdrawn }) => revision.withdrawn || !withdrawn) ?? [];
  const file =
    revision?.files.find(({ id }) => id === asked.file) ??
    files.find(({ mediaType }) => mediaType === "application/pdf") ??
    files[0];
  const show = (label: string, id: string): void => ask({ revision: label, file: id, page: "", find: "", compare: "" });
  return (
    <>
      {asked.revision && !named && <Notice tone="warning">{t("noSuchRevision", { label: asked.revision })}</Notice>}
      {revision?.superseded && latest && (
        <Notice tone="warning">
          {t("supersededBy", { label: revision.label, latest: latest.label })}{" "}
          <button type="button" className="link underline" onClick={() => show("", "")}>
            {t("showLatest")}
          </button>
        </Notice>
      )}
      {file?.withdrawn && (
        <Notice tone="warning">{t("withdrawnBecause", { reason: file.withdrawnBecause ?? "" })}</Notice>
      )}
      <div
        className={clsx(
          "grid grid-cols-1 items-start gap-x-6 gap-y-3",
          !asked.compare && "lg:grid-cols-[minmax(0,3fr)_minmax(0,2fr)]",
        )}
      >
        {revision && file && mayOpen(document, file) && (
          <ShownFile
            document={document}
            revision={revision}
            file={file}
            onShow={({ id }) => show(revision.label, id)}
          />
        )}
        <Section title={t("revisions")}>
          <Revisions document={document} shown={file} onShow={({ label }, { id }) => show(label, id)} />
        </Section>
      </div>
    </>
  );
}
