"use client";

import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import type { Outputs } from "@/components/api/trpc";
import { Day } from "@/components/ui/formatted";
import { Badge } from "@/components/ui/notice";
import type { Column } from "@/components/ui/table";
import { TextLink } from "@/components/ui/text-link";
import { Originator } from "../originator";
import { Tags } from "../tags";
import type { Register } from "./filters";

export type Listed = Outputs["documents"]["list"]["items"][number];

export function useRegisterColumns({ filters, set }: Register): Column<Listed>[] {
  const t = useTranslations("documents");

  /** A click sorts, a second turns the order round, and a third goes back to newest first. */
  function sorting(sort: "number" | "title" | "date"): Column<Listed>["sort"] {
    const [first, second] = sort === "date" ? (["desc", "asc"] as const) : (["asc", "desc"] as const);
    const now = filters.sort === sort ? (filters.order ?? first) : undefined;
    return {
      direction: now ? (now === "asc" ? "ascending" : "descending") : undefined,
      change: () => set(now === second ? { sort: "", order: "" } : { sort, order: now ? second : first }),
    };
  }

  const title = ({ title, internal, tags }: Listed): ReactNode => (
    <span className="wrap-anywhere">
      {title} {internal && <Badge tone="warning">{t("internal")}</Badge>} <Tags tags={tags} />
    </span>
  );
  return [
    {
      header: t("number"),
      sort: sorting("number"),
      cell: ({ id, number }) => <TextLink href={`/documents/${id}`}>{number}</TextLink>,
    },
    { header: t("title"), sort: sorting("title"), cell: title },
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
  ];
}
