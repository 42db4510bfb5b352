"use client";

import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { optionsOf, useOrganizations } from "@/components/places/choices";
import { Button } from "@/components/ui/button";
import { type Option, SelectField } from "@/components/ui/field";
import { FilterBar, TypedFilter } from "@/components/ui/filters";
import { Time } from "@/components/ui/formatted";
import { Badge } from "@/components/ui/notice";
import { auditActions } from "@/domain/audit/actions";
import { outcomes } from "@/domain/audit/outcomes";
import { useActionName } from "./action-name";
import { PersonFilter } from "./person-filter";
import type { AuditFilters } from "./use-audit-filters";

export function AuditFilterBar({ filters: { values, set, clear } }: { filters: AuditFilters }): ReactNode {
  const t = useTranslations();
  const organizations = useOrganizations();
  const nameOf = useActionName();
  const chosen = (name: "action" | "outcome" | "organization", options: Option[]): ReactNode => (
    <SelectField
      label={t(`audit.${name}`)}
      options={options}
      blank={t("common.all")}
      value={values[name] ?? ""}
      onChange={({ target }) => set({ [name]: target.value })}
    />
  );
  const typed = (name: "entityId" | "address", label: string): ReactNode => (
    <TypedFilter label={label} value={values[name]} onChange={(value) => set({ [name]: value })} />
  );
  // A click on an hour of a chart gives times, which a date field cannot show.
  const hour = values.from?.includes("T") ? values.from : undefined;
  const dated = (name: "from" | "to"): ReactNode => (
    <TypedFilter
      type="date"
      label={t(`audit.${name}`)}
      value={hour ? "" : values[name]}
      onChange={(value) => set({ ...(hour && { from: "", to: "" }), [name]: value })}
    />
  );
  // Sorted below without a collation, which would differ between server and browser and fail hydration.
  const actions = auditActions.map((value) => ({ value, label: nameOf(value) }));
  return (
    <FilterBar>
      <TypedFilter
        label={t("titles.document")}
        placeholder={t("audit.documentHint")}
        value={values.documentNumber}
        onChange={(documentNumber) => set({ documentNumber })}
      />
      <PersonFilter value={values.username} onChange={(username) => set({ username })} />
      {chosen("organization", optionsOf(organizations))}
      {chosen(
        "action",
        actions.sort((a, b) => (a.label < b.label ? -1 : 1)),
      )}
      {chosen(
        "outcome",
        outcomes.map((value) => ({ value, label: t(`audit.outcomes.${value}`) })),
      )}
      {typed("entityId", t("audit.otherEntity"))}
      {typed("address", t("common.address"))}
      {dated("from")}
      {dated("to")}
      {Object.keys(values).length > 0 && (
        <div className="flex flex-wrap items-center gap-2 self-end">
          {hour && !Number.isNaN(Date.parse(hour)) && (
            <Badge>
              {t("audit.hourFrom")} <Time value={hour} />
            </Badge>
          )}
          {values.documentId && <Badge>{t("audit.oneDocument")}</Badge>}
          <Button look="quiet" onClick={clear}>
            {t("common.clear")}
          </Button>
        </div>
      )}
    </FilterBar>
  );
}
