"use client";

import { useQuery } from "@tanstack/react-query";
import { Bookmark } from "lucide-react";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { api, trpc } from "@/components/api/trpc";
import { Action } from "@/components/ui/action";
import { TextField } from "@/components/ui/field";
import { Tabs } from "@/components/ui/tabs";
import type { Register } from "./filters";

const textOf = (filters: object): string =>
  JSON.stringify(
    Object.entries({ sort: "created", ...filters })
      .filter(([, value]) => value !== undefined)
      .sort(),
  );

export function SavedViews({ register }: { register: Register }): ReactNode {
  const t = useTranslations();
  const { data: views = [] } = useQuery(trpc.views.list.queryOptions());
  const shown = views.find(({ filters }) => textOf(filters) === textOf(register.input));
  const worthSaving = register.narrowed || register.filters.sort;
  if (views.length === 0 && !worthSaving) return null;
  return (
    <div className="flex flex-wrap items-center gap-1">
      {views.length > 0 && <span className="text-muted text-xs">{t("documents.views")}:</span>}
      <Tabs
        small
        label={t("documents.views")}
        options={views.map(({ id, name }) => ({ value: id, label: name }))}
        value={shown?.id ?? ""}
        onChange={(chosen) => register.show(views.find(({ id }) => id === chosen)?.filters)}
      />
      {shown && (
        <Action
          small
          look="quiet"
          label={t("documents.deleteView")}
          description={shown.name}
          confirm={t("common.delete")}
          run={() => api.views.delete.mutate({ id: shown.id })}
        />
      )}
      {!shown && worthSaving && (
        <Action
          small
          look="quiet"
          icon={<Bookmark />}
          label={t("documents.saveView")}
          confirm={t("common.save")}
          run={({ text }) => api.views.save.mutate({ name: text("name"), filters: register.input })}
        >
          <TextField name="name" label={t("common.name")} maxLength={60} required />
        </Action>
      )}
    </div>
  );
}
