"use client";

import { FolderArchive } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { buttonClass } from "@/components/ui/button";
import { Checkbox } from "@/components/ui/field";
import type { Column } from "@/components/ui/table";
import { MOST_SELECTED } from "@/domain/most-selected";
import type { Listed } from "./columns";

/** Only what is listed counts as selected, so that a changed filter leaves nothing chosen unseen. */
export function useSelection(listed: readonly Listed[]): { ids: string[]; column: Column<Listed> } {
  const t = useTranslations("documents");
  const [ticked, setTicked] = useState<string[]>([]);
  const all = listed.map(({ id }) => id);
  const ids = ticked.filter((id) => all.includes(id));
  const box = (label: string, checked: boolean, next: string[]): ReactNode => (
    <input
      type="checkbox"
      className="size-4 align-middle accent-accent"
      aria-label={label}
      checked={checked}
      onChange={() => setTicked(next.slice(0, MOST_SELECTED))}
    />
  );
  const everything = ids.length === Math.min(all.length, MOST_SELECTED);
  return {
    ids,
    column: {
      header: t("selectAll"),
      narrow: true,
      heading: box(t("selectAll"), everything, everything ? [] : all),
      cell: ({ id, number }) =>
        box(
          t("select", { number }),
          ids.includes(id),
          ids.includes(id) ? ids.filter((each) => each !== id) : [...ids, id],
        ),
    },
  };
}

/** A ZIP of the selection, or with none, of all that the filters find. */
export function ZipLink({ ids, query }: { ids: string[]; query: Record<string, string> }): ReactNode {
  const t = useTranslations("documents");
  const [superseded, setSuperseded] = useState(false);
  const asked = {
    ...(ids.length > 0 ? { documents: ids.join(",") } : query),
    revisions: superseded ? "all" : "latest",
  };
  // Commas stay as they are: encoded, the ids would not fit in the address.
  const href = `/api/exports/files?${new URLSearchParams(asked).toString().replaceAll("%2C", ",")}`;
  return (
    <>
      <a className={buttonClass()} href={href}>
        <FolderArchive />
        {ids.length > 0 ? t("zipSelected", { count: ids.length }) : t("zipAll")}
      </a>
      <Checkbox label={t("withSuperseded")} checked={superseded} onChange={() => setSuperseded(!superseded)} />
    </>
  );
}
