"use client";

import { useInfiniteQuery } from "@tanstack/react-query";
import clsx from "clsx";
import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { paged, trpc } from "@/components/api/trpc";
import { Time } from "@/components/ui/formatted";
import { Badge } from "@/components/ui/notice";
import { PagedTable } from "@/components/ui/table";
import { type AuditRecord, RecordDetails, useSentence } from "./record-details";
import type { AuditFilters } from "./use-audit-filters";
import { useLiveRecords } from "./use-live-records";

const outcomeColours = { success: "", failure: "text-danger", refusal: "text-warning" };

export function RecordsTable({ filters }: { filters: AuditFilters }): ReactNode {
  const t = useTranslations();
  const sentence = useSentence();
  const [opened, setOpened] = useState<AuditRecord>();
  const list = useInfiniteQuery(trpc.audit.list.infiniteQueryOptions(filters.values, paged));
  const live = useLiveRecords(filters.values, list.refetch);
  const listed = list.data?.pages.flatMap((page) => page.items);
  const once = new Map([...live.records, ...(listed ?? [])].map((record) => [record.id, record]));
  const items = [...once.values()].sort((a, b) => b.time.localeCompare(a.time) || b.id - a.id);
  const told = (record: AuditRecord): ReactNode => (
    <button
      type="button"
      title={record.action}
      className={clsx("wrap-anywhere inline-flex min-h-6 text-left hover:underline", outcomeColours[record.outcome])}
      onClick={() => setOpened(record)}
    >
      {sentence(record)}
    </button>
  );
  return (
    <>
      <PagedTable
        list={{ ...list, data: listed && { pages: [{ items }] } }}
        label={t("titles.audit")}
        keyOf={(record) => record.id}
        empty={t("common.noMatches")}
        columns={[
          { header: t("audit.time"), cell: (record) => <Time seconds value={record.time} /> },
          {
            header: t("audit.event"),
            heading: (
              <span className="flex items-center gap-2">
                {t("audit.event")} {live.listening && <Badge tone="success">{t("audit.live")}</Badge>}
              </span>
            ),
            cell: told,
          },
          { header: t("common.fullName"), minor: true, cell: (record) => record.name },
          { header: t("common.organization"), minor: true, cell: (record) => record.organization },
          { header: t("common.address"), minor: true, cell: (record) => record.ipAddress },
        ]}
      />
      {opened && <RecordDetails record={opened} filters={filters} onClose={() => setOpened(undefined)} />}
    </>
  );
}
