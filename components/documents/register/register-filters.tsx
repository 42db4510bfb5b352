"use client";

import { SlidersHorizontal } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { optionsOf, useContracts, useOrganizations, useProjects } from "@/components/places/choices";
import { Button } from "@/components/ui/button";
import { type Option, SelectField } from "@/components/ui/field";
import { FilterBar, TypedFilter } from "@/components/ui/filters";
import type { Register } from "./filters";

export function RegisterFilters({ register: { filters, set, narrowed, clear } }: { register: Register }): ReactNode {
  const t = useTranslations();
  const [projects, contracts, organizations] = [useProjects(), useContracts(filters.project), useOrganizations()];
  const [opened, setOpened] = useState(false);
  const inUse = Boolean(filters.type || filters.originator || filters.tag || filters.from || filters.to);
  const typed = (name: "type" | "tag" | "from" | "to", label: string, type?: "date"): ReactNode => (
    <TypedFilter type={type} label={label} value={filters[name]} onChange={(value) => set({ [name]: value })} />
  );
  const chosen = (name: "project" | "contract" | "originator", label: string, options: Option[]): ReactNode => (
    <SelectField
      label={label}
      options={options}
      blank={t("common.all")}
      disabled={name === "contract" && !filters.project}
      value={filters[name] ?? ""}
      onChange={({ target }) => set({ ...(name === "project" && { contract: "" }), [name]: target.value })}
    />
  );
  return (
    <FilterBar>
      <div className="col-span-2">
        <TypedFilter
          label={t("common.search")}
          placeholder={t("documents.searchHint")}
          value={filters.query}
          onChange={(query) => set({ query })}
        />
      </div>
      {chosen("project", t("common.project"), optionsOf(projects))}
      {chosen("contract", t("common.contract"), optionsOf(contracts))}
      {(opened || inUse) && (
        <>
          {chosen("originator", t("documents.originator"), optionsOf(organizations))}
          {typed("type", t("documents.type"))}
          {typed("tag", t("documents.tag"))}
          {typed("from", t("documents.datedFrom"), "date")}
          {typed("to", t("documents.datedTo"), "date")}
        </>
      )}
      <div className="flex items-end gap-1">
        {!opened && !inUse && (
          <Button look="quiet" onClick={() => setOpened(true)}>
            <SlidersHorizontal />
            {t("documents.moreFilters")}
          </Button>
        )}
        {narrowed && (
          <Button look="quiet" onClick={clear}>
            {t("common.clear")}
          </Button>
        )}
      </div>
    </FilterBar>
  );
}
