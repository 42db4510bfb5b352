"use client";

import { clsx } from "clsx";
import Link from "next/link";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import type { Outputs } from "@/components/api/trpc";
import { Day, DayOfTime } from "@/components/ui/formatted";
import { Badge } from "@/components/ui/notice";
import type { Column } from "@/components/ui/table";
import { TextLink } from "@/components/ui/text-link";
import { Originator } from "../originator";
import { Tags } from "../tags";
import type { Register } from "./filters";

export type Listed = Outputs["documents"]["list"]["items"][number];

export function NumberLink({ document: { id, number, unread } }: { document: Listed }): ReactNode {
  const t = useTranslations("documents");
  return (
    <span className="flex items-baseline gap-1.5 wrap-anywhere md:w-max md:max-w-52">
      <span
        role="img"
        aria-label={t("unread")}
        className={clsx("size-2 shrink-0 rounded-full bg-accent", !unread && "invisible")}
      />
      <TextLink href={`/documents/${id}`}>{number}</TextLink>
    </span>
  );
}

export function TitleLink({
  document: { id, number, title, internal, tags, unread },
}: {
  document: Listed;
}): ReactNode {
  const t = useTranslations("documents");
  return (
    <div className="wrap-anywhere flex min-w-40 flex-wrap items-baseline gap-x-1.5">
      {/* A title that only repeats the number would be a second link of the same name. */}
      {title === number ? (
        title
      ) : (
        <Link
          prefetch={false}
          href={`/documents/${id}`}
          className={clsx("leading-6 hover:underline", unread && "font-semibold")}
        >
          {title}
        </Link>
      )}
      {internal && <Badge tone="warning">{t("internal")}</Badge>}
      <Tags tags={tags} />
    </div>
  );
}

export function useRegisterColumns({ filters, set }: Register): Column<Listed>[] {
  const t = useTranslations("documents");

  /** A click sorts, a second turns the order round, and a third goes back to newest, or in a search best, first. */
  function sorting(sort: "number" | "title" | "date" | "updated"): Column<Listed>["sort"] {
    const [first, second] =
      sort === "date" || sort === "updated" ? (["desc", "asc"] as const) : (["asc", "desc"] as const);
    const now = filters.sort === sort ? (filters.order ?? first) : undefined;
    return {
      direction: now ? (now === "asc" ? "ascending" : "descending") : undefined,
      change: () => set(now === second ? { sort: "", order: "" } : { sort, order: now ? second : first }),
    };
  }

  return [
    {
      header: t("number"),
      sort: sorting("number"),
      cell: (document) => <NumberLink document={document} />,
    },
    { header: t("title"), sort: sorting("title"), cell: (document) => <TitleLink document={document} /> },
    { header: t("rev"), cell: ({ revision }) => revision ?? "–" },
    { header: t("type"), minor: true, cell: ({ type }) => type },
    {
      header: t("place"),
      minor: true,
      cell: ({ project, contract }) => (
        <span className="whitespace-nowrap">{contract ? `${project} / ${contract}` : project}</span>
      ),
    },
    { header: t("originator"), minor: true, cell: (document) => <Originator document={document} /> },
    { header: t("date"), minor: true, sort: sorting("date"), cell: ({ date }) => date && <Day value={date} /> },
    {
      header: t("changed"),
      minor: true,
      sort: sorting("updated"),
      cell: ({ updatedAt }) => (
        <span className="text-muted text-xs">
          <DayOfTime value={updatedAt} />
        </span>
      ),
    },
  ];
}
