"use client";

import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { Time } from "@/components/ui/formatted";
import { Badge } from "@/components/ui/notice";
import { Originator } from "../originator";
import type { Listed } from "./columns";
import { NumberLink, TitleLink } from "./columns";
import { passageOf } from "./found-passage";

/** The register on a phone. */
export function Cards({
  label,
  documents,
  tick,
}: {
  label: string;
  documents: readonly Listed[];
  tick?(document: Listed): ReactNode;
}): ReactNode {
  const t = useTranslations("documents");
  return (
    <ul aria-label={label} className="grid grid-cols-1 gap-2">
      {documents.map((document) => (
        <li key={document.id} className="grid grid-cols-1 gap-1 rounded-lg border px-3 py-2">
          <div className="flex items-center gap-2 *:first:min-w-0 *:first:flex-1">
            <NumberLink document={document} />
            {document.revision && <Badge>{`${t("rev")} ${document.revision}`}</Badge>}
            {tick?.(document)}
          </div>
          <TitleLink document={document} />
          {passageOf(document)}
          <p className="text-muted text-xs">
            <Originator document={document} /> ·{" "}
            {[document.contract ?? document.project, document.type].filter(Boolean).join(" · ")} ·{" "}
            <Time value={document.updatedAt} />
          </p>
        </li>
      ))}
    </ul>
  );
}
