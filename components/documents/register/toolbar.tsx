"use client";

import { useQuery } from "@tanstack/react-query";
import { clsx } from "clsx";
import { FolderArchive } from "lucide-react";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { useState } from "react";
import { api, trpc } from "@/components/api/trpc";
import { useViewer } from "@/components/shell/viewer";
import { Action } from "@/components/ui/action";
import { Button } from "@/components/ui/button";
import { ExportLink, ExportLinks } from "@/components/ui/export-links";
import { Checkbox } from "@/components/ui/field";
import { MOST_SELECTED } from "@/domain/most-selected";
import { BulkActions } from "./bulk-actions";
import type { Register } from "./filters";
import type { Selection } from "./selection";

function Downloads({ query, ticked }: { query: Record<string, string>; ticked: number }): ReactNode {
  const t = useTranslations("documents");
  const [superseded, setSuperseded] = useState(false);
  const mayZip = useViewer().can("document.download");
  if (ticked > MOST_SELECTED) return <span className="text-muted">{t("tooManyTicked", { limit: MOST_SELECTED })}</span>;
  return (
    <>
      {mayZip && (
        <>
          <Checkbox label={t("withSuperseded")} checked={superseded} onChange={() => setSuperseded(!superseded)} />
          <ExportLink name="files" query={{ ...query, revisions: superseded ? "all" : "latest" }}>
            <FolderArchive />
            {ticked > 0 ? t("zipSelected", { count: ticked }) : t("zipAll")}
          </ExportLink>
        </>
      )}
      <ExportLinks name="register" query={query} />
    </>
  );
}

/** The count, and what can be done with the selection or, without one, with all that the filters find. */
export function Toolbar({ register, selection }: { register: Register; selection: Selection }): ReactNode {
  const t = useTranslations("documents");
  const { sort, order, ...filters } = register.input;
  const { count, atLeast } = useQuery(trpc.documents.count.queryOptions(filters)).data ?? {};
  const ticked = selection.whole ? [] : selection.rows.map(({ id }) => id);
  const selected = selection.whole ? (count ?? 0) : ticked.length;
  const query = ticked.length > 0 ? { ...register.query, documents: ticked.join(",") } : register.query;
  return (
    <div className="flex min-h-9 flex-wrap items-center gap-2">
      <p role="status" className="text-muted">
        {selected > 0
          ? t("selectedCount", { count: selected })
          : count !== undefined && t(atLeast ? "countAtLeast" : "count", { count })}
      </p>
      {selected > 0 && count !== undefined && count > selected && !atLeast && (
        <Button small look="quiet" onClick={selection.selectWhole}>
          {t("selectWhole", { count })}
        </Button>
      )}
      <BulkActions selection={selection} count={selected} />
      {filters.unread && selected === 0 && Boolean(count) && (
        <Action
          small
          label={t("markAllRead")}
          description={t("markAllReadHint")}
          run={() => api.documents.markAllRead.mutate()}
        />
      )}
      {count !== 0 && (
        <div className={clsx("flex flex-wrap items-center gap-2 md:ml-auto", selected === 0 && "max-md:hidden")}>
          <Downloads query={query} ticked={ticked.length} />
        </div>
      )}
    </div>
  );
}
