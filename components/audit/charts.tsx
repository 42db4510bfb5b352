"use client";

import { keepPreviousData, useQuery } from "@tanstack/react-query";
import clsx from "clsx";
import { useFormatter, useTimeZone, useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { type Outputs, trpc } from "@/components/api/trpc";
import { type Series, seriesFilters } from "@/domain/audit/outcomes";
import type { AuditFilters } from "./use-audit-filters";

type Overview = Outputs["audit"]["overview"];
type Bucket = Overview["buckets"][number];

const colours: Record<Series, string> = {
  signIns: "bg-success",
  failures: "bg-danger",
  refusals: "bg-warning",
  downloads: "bg-accent",
};

/** The bars are a shortcut for the pointer. By keyboard, the heading and the date fields do the same. */
function Chart({
  series,
  overview,
  filters,
}: {
  series: Series;
  overview: Overview;
  filters: AuditFilters;
}): ReactNode {
  const t = useTranslations("audit");
  const format = useFormatter();
  const { grain, buckets } = overview;
  const highest = Math.max(1, ...buckets.map((bucket) => bucket[series]));
  const total = buckets.reduce((sum, bucket) => sum + bucket[series], 0);
  const when = (bucket: Bucket | undefined): string =>
    format.dateTime(
      new Date(bucket?.start ?? 0),
      grain === "day" ? { day: "numeric", month: "short" } : { timeStyle: "short", hourCycle: "h23" },
    );
  const narrowing = seriesFilters[series];
  const chosen =
    narrowing.action === (filters.values.action ?? "") && narrowing.outcome === (filters.values.outcome ?? "");
  return (
    <div className={clsx("grid grid-cols-1 gap-1 rounded-lg border p-3", chosen && "border-accent")}>
      <button
        type="button"
        aria-pressed={chosen}
        className="flex items-baseline justify-between gap-2 text-left"
        onClick={() => filters.set(chosen ? { action: "", outcome: "" } : narrowing)}
      >
        <span className="text-muted">{t(`series.${series}`)}</span>
        <span className="font-semibold text-lg tabular-nums">{format.number(total)}</span>
      </button>
      <div aria-hidden className={clsx("flex h-8 border-b", buckets.length < 60 && "gap-px")}>
        {buckets.map((bucket) => (
          <div
            key={bucket.start}
            aria-hidden
            title={`${t(`series.${series}`)}, ${when(bucket)}: ${format.number(bucket[series])}`}
            className="flex min-w-0 flex-1 cursor-pointer items-end hover:bg-hover"
            onClick={() =>
              filters.set({
                ...narrowing,
                ...(grain === "day" ? { from: bucket.day, to: bucket.day } : { from: bucket.start, to: bucket.end }),
              })
            }
          >
            <div
              className={clsx("w-full rounded-t-xs", colours[series], bucket[series] > 0 && "min-h-0.5")}
              style={{ height: `${(100 * bucket[series]) / highest}%` }}
            />
          </div>
        ))}
      </div>
      <div className="flex justify-between text-muted text-xs">
        <span>{when(buckets[0])}</span>
        <span>{when(buckets.at(-1))}</span>
      </div>
    </div>
  );
}

export function Charts({ filters }: { filters: AuditFilters }): ReactNode {
  const timeZone = useTimeZone();
  const dayOf = (value: string | undefined): string | undefined =>
    value?.includes("T") ? new Date(value).toLocaleDateString("en-CA", { timeZone }) : value;
  const { data } = useQuery(
    trpc.audit.overview.queryOptions(
      { from: dayOf(filters.values.from), to: dayOf(filters.values.to) },
      { placeholderData: keepPreviousData, refetchInterval: 5000 },
    ),
  );
  return (
    <div className="grid min-h-28 grid-cols-2 gap-3 lg:auto-cols-fr lg:grid-flow-col lg:grid-cols-none">
      {data?.series.map((series) => (
        <Chart key={series} series={series} overview={data} filters={filters} />
      ))}
    </div>
  );
}
