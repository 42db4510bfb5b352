"use client";

import { Download } from "lucide-react";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { useState } from "react";
import { Preview } from "@/components/preview/preview";
import { Button, buttonClass } from "@/components/ui/button";
import { formatSize } from "@/components/ui/formatted";
import { Badge } from "@/components/ui/notice";
import { TextLink } from "@/components/ui/text-link";
import { previewedTypeOf } from "@/domain/files/preview-kind";
import { AnswerAction } from "./actions";
import type { Detail } from "./words";
import { Answers } from "./words";

type Item = Detail["items"][number];

function SentFile({ file, mayOpen }: { file: Item["files"][number]; mayOpen: boolean }): ReactNode {
  const t = useTranslations();
  const [shown, setShown] = useState(false);
  const { id, name, size, sha256 } = file;
  // The manifest has no media types. The server judges by the content, and refuses what has no preview.
  const mediaType = previewedTypeOf(name);
  return (
    <div className="grid grid-cols-1 gap-2">
      <div className="flex flex-wrap items-center gap-2">
        <div className="min-w-0 flex-1 basis-full sm:basis-48">
          <p className="wrap-anywhere">{name}</p>
          <p className="truncate text-muted text-xs" title={sha256}>
            {formatSize(size)} · SHA-256 <span className="font-mono">{sha256}</span>
          </p>
        </div>
        {mayOpen && mediaType && (
          <Button
            aria-expanded={shown}
            aria-label={`${t("transmittals.read")} ${name}`}
            onClick={() => setShown(!shown)}
          >
            {t("transmittals.read")}
          </Button>
        )}
        {mayOpen && (
          <a className={buttonClass()} href={`/api/files/${id}`} aria-label={`${t("documents.download")} ${name}`}>
            <Download />
            {t("documents.download")}
          </a>
        )}
      </div>
      {shown && mediaType && <Preview file={{ ...file, mediaType, scanState: "clean" }} />}
    </div>
  );
}

export function ItemCard({ transmittal, item }: { transmittal: Detail; item: Item }): ReactNode {
  const t = useTranslations("documents");
  const { documentId, number, revision } = item;
  return (
    <li className="grid grid-cols-1 gap-2 px-3 py-3">
      <div className="flex flex-wrap items-start justify-between gap-2">
        <div className="wrap-anywhere min-w-0 flex-1 basis-48">
          <h3 className="font-medium [&_a]:underline">
            {item.inRegister ? (
              <TextLink href={`/documents/${documentId}?${new URLSearchParams({ revision })}`}>{number}</TextLink>
            ) : (
              number
            )}{" "}
            <Badge>{t("revisionNamed", { label: revision })}</Badge>{" "}
            {item.superseded && <Badge tone="warning">{t("superseded")}</Badge>}
          </h3>
          <p>{item.title}</p>
        </div>
        {transmittal.may.answer && <AnswerAction transmittal={transmittal} item={item} />}
      </div>
      {item.files.map((file) => (
        <SentFile key={file.id} file={file} mayOpen={transmittal.may.download} />
      ))}
      <Answers answers={item.answers} />
    </li>
  );
}
