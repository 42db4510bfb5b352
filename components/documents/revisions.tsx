"use client";

import clsx from "clsx";
import { Download } from "lucide-react";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { buttonClass } from "@/components/ui/button";
import { Day, formatSize, Time } from "@/components/ui/formatted";
import { Badge } from "@/components/ui/notice";
import { Empty } from "@/components/ui/table";
import type { DocumentDetail, FileDetail, Revision } from "./document-detail";
import { isChangeable } from "./document-detail";
import { ReplaceName, RevisionActions, WithdrawFile } from "./revision-actions";
import { TextState } from "./text-state";

/** Whether the server would send this viewer the file. */
export function mayOpen({ permissions }: DocumentDetail, file: FileDetail): boolean {
  if (file.nameDamaged) return false;
  return permissions.includes("document.download") && (!file.withdrawn || permissions.includes("document.edit"));
}

function FileItem(props: {
  document: DocumentDetail;
  revision: Revision;
  file: FileDetail;
  shown: boolean;
  onShow(): void;
}): ReactNode {
  const t = useTranslations("documents");
  const { document, revision, file } = props;
  const { id, name, size, sha256, scanState, withdrawn } = file;
  const withheld = scanState === "held" || scanState === "infected";
  const namesakes = revision.files.filter((other) => other.name.toLowerCase() === name.toLowerCase());
  return (
    <li className={clsx("flex flex-wrap items-start gap-2 border-t px-3 py-2", props.shown && "bg-accent/5")}>
      <div className="min-w-0 flex-1 basis-40">
        <button
          type="button"
          aria-pressed={props.shown}
          className="link wrap-anywhere text-left"
          onClick={props.onShow}
        >
          {withdrawn ? <s>{name}</s> : name}
        </button>
        {namesakes.length > 1 && (
          <p className="text-xs">
            {t("oneOfNamesakes", { place: namesakes.indexOf(file) + 1, count: namesakes.length })}{" "}
            <Time value={file.createdAt} seconds />
          </p>
        )}
        <p className="truncate text-muted text-xs" title={sha256}>
          {formatSize(size)} · SHA-256 <span className="font-mono">{sha256}</span>
        </p>
        {withdrawn && file.withdrawnBecause !== revision.withdrawnBecause && (
          <p className="wrap-anywhere text-danger text-xs">
            {t("withdrawnBecause", { reason: file.withdrawnBecause ?? "" })}
          </p>
        )}
        {withheld && <Badge tone={scanState === "held" ? "warning" : "danger"}>{t(`scanStates.${scanState}`)}</Badge>}
        {file.nameDamaged && <Badge tone="danger">{t("nameDamaged")}</Badge>}
        {!withheld && !withdrawn && <TextState file={file} />}
      </div>
      {file.nameDamaged && document.permissions.includes("document.edit") && <ReplaceName file={file} />}
      {isChangeable(document) &&
        !withdrawn &&
        !file.sent &&
        revision.files.some((other) => other !== file && !other.withdrawn) && <WithdrawFile file={file} />}
      {mayOpen(document, file) && !withheld && (
        <a className={buttonClass({ small: true })} href={`/api/files/${id}`} aria-label={`${t("download")} ${name}`}>
          <Download />
          {t("download")}
        </a>
      )}
    </li>
  );
}

const tones = { withdrawn: "danger", draft: "neutral", superseded: "warning", current: "success" } as const;

export function Revisions(props: {
  document: DocumentDetail;
  shown: FileDetail | undefined;
  onShow(revision: Revision, file: FileDetail): void;
}): ReactNode {
  const t = useTranslations("documents");
  const { document } = props;
  if (document.revisions.length === 0) return <Empty>{t("noFiles")}</Empty>;
  return document.revisions.toReversed().map((revision) => {
    const state = (["withdrawn", "draft", "superseded"] as const).find((each) => revision[each]) ?? "current";
    const name = t("revisionNamed", { label: revision.label });
    return (
      // A label can be used again, but no file is in two revisions.
      <div
        key={revision.files[0]?.id}
        data-revision={revision.label}
        className={clsx("overflow-hidden rounded-lg border", state === "draft" && "border-edge border-dashed")}
      >
        <div className="flex flex-wrap items-center gap-x-2 bg-panel px-3 py-2">
          <h3 className="font-medium">{revision.withdrawn ? <s>{name}</s> : name}</h3>
          <Badge tone={tones[state]}>{t(state)}</Badge>
          <span className="ml-auto text-muted text-xs">
            {revision.date ? <Day value={revision.date} /> : <Time value={revision.createdAt} />}
          </span>
          {revision.withdrawn && (
            <p className="wrap-anywhere w-full text-xs">
              {t("withdrawnBecause", { reason: revision.withdrawnBecause ?? "" })}
            </p>
          )}
          {state === "draft" && <p className="w-full text-muted text-xs">{t("asDraftHint")}</p>}
        </div>
        <ul>
          {revision.files.map((file) => (
            <FileItem
              key={file.id}
              document={document}
              revision={revision}
              file={file}
              shown={file.id === props.shown?.id}
              onShow={() => props.onShow(revision, file)}
            />
          ))}
        </ul>
        {isChangeable(document) && !revision.withdrawn && <RevisionActions document={document} revision={revision} />}
      </div>
    );
  });
}
