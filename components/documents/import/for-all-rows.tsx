"use client";

import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import type { ChoiceProps } from "@/components/imports/mapping-step";
import { optionsOf, useContracts, useOrganizations, useProjects } from "@/components/places/choices";
import { type Option, SelectField } from "@/components/ui/field";
import { rowOrders } from "@/domain/imports/choices";

export function ForAllRows({ choices, onChange, project }: ChoiceProps & { project: string | undefined }): ReactNode {
  const t = useTranslations("registerImport");
  const select = (name: "project" | "contract" | "from" | "revisionOrder", options: Option[]): ReactNode => (
    <SelectField
      label={t(`forAll.${name}`)}
      options={options}
      blank={t("asInTable")}
      value={choices[name] ?? ""}
      onChange={({ target }) =>
        onChange({ ...choices, ...(name === "project" && { contract: undefined }), [name]: target.value || undefined })
      }
    />
  );
  return (
    <div className="grid gap-3 sm:grid-cols-2 lg:grid-cols-4">
      {select("project", optionsOf(useProjects()))}
      {select("contract", optionsOf(useContracts(choices.project ?? project)))}
      {select("from", optionsOf(useOrganizations()))}
      {select(
        "revisionOrder",
        rowOrders.map((value) => ({ value, label: t(`orders.${value}`) })),
      )}
    </div>
  );
}
