"use client";

import { useInfiniteQuery } from "@tanstack/react-query";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { type Outputs, paged, trpc } from "@/components/api/trpc";
import { useActionName } from "@/components/audit/action-name";
import { Day, Time } from "@/components/ui/formatted";
import { Badge } from "@/components/ui/notice";
import { Section } from "@/components/ui/page";
import { PagedTable } from "@/components/ui/table";
import type { DocumentDetail } from "./document-detail";

type Entry = Outputs["documents"]["history"]["items"][number];

function Change({ change }: { change: Entry["changes"][number] }): ReactNode {
  const t = useTranslations();
  const { field } = change;
  function show(value: unknown): ReactNode {
    if (typeof value === "boolean") return t(value ? "registerImport.yes" : "registerImport.no");
    if (field === "date" && typeof value === "string") return <Day value={value} />;
    const text = [value ?? []].flat().join(", ");
    return text ? `“${text}”` : t("history.nothing");
  }
  const name =
    field === "label"
      ? "documents.revision"
      : `${field === "project" || field === "contract" ? "common" : "documents"}.${field}`;
  return (
    <p className="text-muted">
      {t.rich("history.change", {
        field: t(name as "documents.title"),
        old: () => <span className="text-ink">{show(change.old)}</span>,
        new: () => <span className="text-ink">{show(change.new)}</span>,
      })}
    </p>
  );
}

function Sentence({ entry, document }: { entry: Entry; document: DocumentDetail }): ReactNode {
  const t = useTranslations();
  const nameOf = useActionName();
  const { username, organization, action } = entry;
  const who =
    username && organization ? `${username} (${organization})` : (username ?? organization ?? t("history.site"));
  const file = document.revisions.flatMap(({ files }) => files).find(({ id }) => id === entry.fileId)?.name ?? "–";
  const key = `history.did.${action}` as "history.did.FILE_UPLOADED";
  return (
    <div className="wrap-anywhere">
      <p className="text-muted text-xs md:hidden">
        <Time value={entry.time} />
      </p>
      <p>
        {t.has(key)
          ? t(key, { who, file, recipients: entry.recipients.join(", "), revision: entry.revision ?? "–" })
          : `${nameOf(action)}: ${who}`}{" "}
        {entry.draft && <Badge>{t("documents.draft")}</Badge>}
      </p>
      {entry.changes.map((change) => (
        <Change key={change.field} change={change} />
      ))}
      {entry.reason && <p className="text-muted">{t("history.because", { reason: entry.reason })}</p>}
    </div>
  );
}

export function History({ document }: { document: DocumentDetail }): ReactNode {
  const t = useTranslations();
  const list = useInfiniteQuery(trpc.documents.history.infiniteQueryOptions({ id: document.id, limit: 10 }, paged));
  return (
    <Section title={t("documents.history")}>
      <PagedTable
        list={list}
        label={t("documents.history")}
        keyOf={({ id }) => id}
        empty=""
        columns={[
          {
            header: t("audit.time"),
            narrow: true,
            minor: true,
            cell: ({ time }) => (
              <span className="whitespace-nowrap pr-3">
                <Time value={time} />
              </span>
            ),
          },
          { header: t("audit.action"), cell: (entry) => <Sentence entry={entry} document={document} /> },
        ]}
      />
    </Section>
  );
}
