"use client";

import { SlidersHorizontal } from "lucide-react";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { useState } from "react";
import { optionsOf, useContracts, useOrganizations, useProjects } from "@/components/places/choices";
import { Button } from "@/components/ui/button";
import { SelectField } from "@/components/ui/field";
import { FilterBar, TypedFilter } from "@/components/ui/filters";
import { useIsPhone } from "@/components/ui/use-is-phone";
import { useSuggestions } from "../suggested-fields";
import type { Register } from "./filters";

const further = ["originator", "recipient", "type", "tag", "from", "to"] as const;

function FurtherFilters({ register: { filters, set } }: { register: Register }): ReactNode {
  const t = useTranslations();
  const organizations = optionsOf(useOrganizations());
  const { types, tags } = useSuggestions();
  const party = (name: "originator" | "recipient", label: string): ReactNode => (
    <SelectField
      label={label}
      options={organizations}
      blank={t("common.all")}
      value={filters[name] ?? ""}
      onChange={({ target }) => set({ [name]: target.value })}
    />
  );
  const typed = (name: "type" | "tag" | "from" | "to", label: string, suggestions?: string[]): ReactNode => (
    <TypedFilter
      type={suggestions ? "search" : "date"}
      suggestions={suggestions}
      label={label}
      value={filters[name]}
      onChange={(value) => set({ [name]: value })}
    />
  );
  return (
    <>
      {party("originator", t("documents.originator"))}
      {party("recipient", t("documents.recipients"))}
      {typed("type", t("documents.type"), types)}
      {typed("tag", t("documents.tag"), tags)}
      {typed("from", t("documents.datedFrom"))}
      {typed("to", t("documents.datedTo"))}
    </>
  );
}

export function RegisterFilters({ register }: { register: Register }): ReactNode {
  const t = useTranslations();
  const { filters, set } = register;
  const isPhone = useIsPhone();
  const [projects, contracts] = [useProjects(), useContracts(filters.project)];
  const inUse = further.filter((name) => filters[name]).length;
  const [opened, setOpened] = useState<boolean>();
  const open = opened ?? (inUse > 0 && !isPhone);
  const folded = inUse + (isPhone ? [filters.project, filters.contract].filter(Boolean).length : 0);
  const sorts = (
    [...(filters.query ? (["relevance"] as const) : []), "created", "updated", "number", "title", "date"] as const
  ).map((value) => ({
    value,
    label: t(`documents.sorts.${value}`),
  }));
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
      <div className={open ? "contents" : "hidden md:contents"}>
        <SelectField
          label={t("common.project")}
          options={optionsOf(projects)}
          blank={t("common.all")}
          value={filters.project ?? ""}
          onChange={({ target }) => set({ project: target.value, contract: "" })}
        />
        <SelectField
          label={t("common.contract")}
          options={optionsOf(contracts)}
          blank={t("common.all")}
          disabled={!filters.project}
          value={filters.contract ?? ""}
          onChange={({ target }) => set({ contract: target.value })}
        />
      </div>
      {open && <FurtherFilters register={register} />}
      {open && isPhone && (
        <SelectField
          label={t("documents.sortBy")}
          options={sorts}
          value={register.input.sort ?? "created"}
          onChange={({ target }) => set({ sort: target.value, order: "" })}
        />
      )}
      <div className="col-span-2 flex flex-wrap items-end gap-1">
        <Button
          look="quiet"
          aria-pressed={filters.unread === "true"}
          className="aria-pressed:bg-hover aria-pressed:text-ink"
          onClick={() => set({ unread: filters.unread === "true" ? "" : "true" })}
        >
          {t("documents.unread")}
        </Button>
        <Button look="quiet" aria-expanded={open} onClick={() => setOpened(!open)}>
          <SlidersHorizontal />
          {t("documents.moreFilters")} {!open && folded > 0 && `(${folded})`}
        </Button>
        {register.narrowed && (
          <Button look="quiet" onClick={() => register.show()}>
            {t("common.clear")}
          </Button>
        )}
      </div>
    </FilterBar>
  );
}
