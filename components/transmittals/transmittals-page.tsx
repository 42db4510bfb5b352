"use client";

import { useInfiniteQuery } from "@tanstack/react-query";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { paged, trpc } from "@/components/api/trpc";
import { useInboxCounts } from "@/components/shell/use-inbox-counts";
import { useViewer } from "@/components/shell/viewer";
import { FailureNotice } from "@/components/ui/failure-notice";
import { TypedFilter, useFilters } from "@/components/ui/filters";
import { Page } from "@/components/ui/page";
import { Empty, Loading, More } from "@/components/ui/table";
import { Tabs } from "@/components/ui/tabs";
import { TransmittalList } from "./transmittal-list";

const boxes = ["in", "out", "drafts", "all"] as const;
const narrowings = {
  in: ["unopened", "awaiting", "overdue"],
  out: ["awaiting", "overdue"],
  drafts: [],
  all: [],
} as const;

export function TransmittalsPage(): ReactNode {
  const t = useTranslations();
  const viewer = useViewer();
  const counts = useInboxCounts();
  const [filters, set] = useFilters("box", "only", "query");
  const box = boxes.find((each) => each === filters.box) ?? "in";
  const only = narrowings[box].find((each) => each === filters.only);
  const list = useInfiniteQuery(
    trpc.transmittals.list.infiniteQueryOptions({ box, query: filters.query, ...(only && { [only]: true }) }, paged),
  );
  const items = list.data?.pages.flatMap((page) => page.items);
  const offered = boxes.filter((each) => each !== "drafts" || viewer.can("document.send"));
  const narrowed = narrowings[box].map((value) => ({
    value,
    label: `${t(`transmittals.only.${value}`)}${box === "in" && counts ? ` (${counts[value]})` : ""}`,
  }));
  return (
    <Page title={t("titles.transmittals")} description={viewer.can("document.send") && t("transmittals.howToSend")}>
      <div className="flex flex-wrap items-end justify-between gap-3">
        <Tabs
          label={t("transmittals.box")}
          options={offered.map((value) => ({ value, label: t(`transmittals.boxes.${value}`) }))}
          value={box}
          onChange={(chosen) => set({ box: chosen, only: "" })}
        />
        <search className="w-full sm:w-80 [&_label]:sr-only">
          <TypedFilter
            label={t("common.search")}
            placeholder={t("transmittals.searchHint")}
            value={filters.query}
            onChange={(query) => set({ query })}
          />
        </search>
      </div>
      {narrowed.length > 0 && (
        <Tabs
          small
          label={t("common.show")}
          options={[{ value: "", label: t("common.all") }, ...narrowed]}
          value={only ?? ""}
          onChange={(chosen) => set({ only: chosen })}
        />
      )}
      <FailureNotice failure={list.error} />
      {list.isPending && <Loading />}
      {items?.length === 0 && <Empty>{only || filters.query ? t("common.noMatches") : t("transmittals.empty")}</Empty>}
      {items && items.length > 0 && <TransmittalList label={t(`transmittals.boxes.${box}`)} items={items} />}
      <More list={list} />
    </Page>
  );
}
