"use client";

import clsx from "clsx";
import { ArrowDown, ArrowUp } from "lucide-react";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { Fragment } from "react";
import type { Failure } from "@/components/api/failure";
import { Button } from "./button";
import { FailureNotice } from "./failure-notice";

export interface Column<T> {
  header: string;
  cell(row: T): ReactNode;
  /** Left out on a phone. */
  minor?: boolean;
  /** Holds buttons; its header is for screen readers only. */
  actions?: boolean;
  /** Shown in place of the header's text. */
  heading?: ReactNode;
  /** No wider than what it holds. */
  narrow?: boolean;
  sort?: { direction: "ascending" | "descending" | undefined; change(): void };
}

function Heading<T>({ column: { header, actions, heading, sort } }: { column: Column<T> }): ReactNode {
  if (!sort) return heading ?? <span className={clsx(actions && "sr-only")}>{header}</span>;
  const Arrow = sort.direction === "descending" ? ArrowDown : ArrowUp;
  return (
    <button type="button" className="group -my-1 flex items-center gap-1 py-1 hover:text-ink" onClick={sort.change}>
      {header}
      <Arrow className={clsx("size-3", !sort.direction && "opacity-0 group-hover:opacity-50")} />
    </button>
  );
}

interface TableProps<T> {
  label: string;
  columns: readonly Column<T>[];
  keyOf(row: T): string | number;
  empty: ReactNode;
  /** A line under a row, as wide as the table. */
  below?(row: T): ReactNode;
}

export function Loading(): ReactNode {
  const t = useTranslations("common");
  return (
    <div role="status" aria-label={t("loading")} className="grid gap-2 motion-safe:animate-pulse">
      {["w-full", "w-11/12", "w-9/12"].map((width) => (
        <div key={width} className={clsx("h-8 rounded-md bg-panel", width)} />
      ))}
    </div>
  );
}

export function Empty({ children }: { children: ReactNode }): ReactNode {
  return (
    <div className="grid justify-items-center gap-2 rounded-lg border border-dashed px-4 py-10 text-center text-muted">
      {children}
    </div>
  );
}

export function TableFrame({ label, children }: { label: string; children: ReactNode }): ReactNode {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a region that scrolls must be reachable by keyboard
    <section tabIndex={0} aria-label={label} className="relative overflow-x-auto rounded-lg border">
      <table className="w-full text-left">{children}</table>
    </section>
  );
}

/** `rows` is undefined while they load. */
export function Table<T>(
  props: TableProps<T> & { rows: readonly T[] | undefined; failure?: Failure | null },
): ReactNode {
  const { rows, columns } = props;
  if (props.failure) return <FailureNotice failure={props.failure} />;
  if (!rows) return <Loading />;
  if (rows.length === 0) return <Empty>{props.empty}</Empty>;
  const cellClass = ({ minor, actions, narrow }: Column<T>): string =>
    clsx("px-3 py-2", minor && "max-md:hidden", actions && "text-right", narrow && "w-0 pr-0");
  return (
    <TableFrame label={props.label}>
      <thead className="bg-panel text-muted text-xs">
        <tr>
          {columns.map((column) => (
            <th
              key={column.header}
              scope="col"
              aria-sort={column.sort?.direction}
              className={clsx(cellClass(column), "whitespace-nowrap font-medium")}
            >
              <Heading column={column} />
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((row) => {
          const below = props.below?.(row);
          return (
            <Fragment key={props.keyOf(row)}>
              <tr className="border-t align-baseline hover:bg-panel/60">
                {columns.map((column) => (
                  <td key={column.header} className={clsx(cellClass(column), below && "pb-0")}>
                    {column.cell(row)}
                  </td>
                ))}
              </tr>
              {below && (
                <tr>
                  <td colSpan={columns.length} className="pr-3 pb-2 pl-13">
                    {below}
                  </td>
                </tr>
              )}
            </Fragment>
          );
        })}
      </tbody>
    </TableFrame>
  );
}

interface Pages<T> {
  data: { pages: { items: T[] }[] } | undefined;
  error: Failure | null;
  hasNextPage: boolean;
  isFetchingNextPage: boolean;
  fetchNextPage(): unknown;
}

export function More({ list }: { list: Pages<unknown> }): ReactNode {
  const t = useTranslations("common");
  return (
    list.hasNextPage && (
      <Button className="justify-self-center" disabled={list.isFetchingNextPage} onClick={() => list.fetchNextPage()}>
        {t("more")}
      </Button>
    )
  );
}

export function PagedTable<T>({ list, ...table }: TableProps<NoInfer<T>> & { list: Pages<T> }): ReactNode {
  return (
    <>
      <Table {...table} rows={list.data?.pages.flatMap((page) => page.items)} failure={list.error} />
      <More list={list} />
    </>
  );
}
