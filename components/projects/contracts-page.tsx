"use client";

import { useInfiniteQuery } from "@tanstack/react-query";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { paged, trpc } from "@/components/api/trpc";
import { optionsOf, useProjects } from "@/components/places/choices";
import { useViewer } from "@/components/shell/viewer";
import { SelectField } from "@/components/ui/field";
import { FilterBar, useFilters } from "@/components/ui/filters";
import { pathTo } from "@/components/ui/names-in-path";
import { Page } from "@/components/ui/page";
import { PagedTable } from "@/components/ui/table";
import { TextLink } from "@/components/ui/text-link";
import { NewContract } from "./new-places";
import { PlaceName } from "./place-name";

export function ContractsPage(): ReactNode {
  const t = useTranslations();
  const [filters, setFilters] = useFilters("project");
  const projects = useProjects();
  const list = useInfiniteQuery(trpc.contracts.list.infiniteQueryOptions(filters, paged));
  const create = useViewer().can("contract.create") && <NewContract look="primary" project={filters.project} />;
  return (
    <Page title={t("titles.contracts")} description={t("projects.contractsHint")} actions={create}>
      <FilterBar>
        <SelectField
          label={t("common.project")}
          options={optionsOf(projects)}
          blank={t("common.all")}
          value={filters.project ?? ""}
          onChange={({ target }) => setFilters({ project: target.value })}
        />
      </FilterBar>
      <PagedTable
        list={list}
        label={t("titles.contracts")}
        keyOf={(contract) => `${contract.project}/${contract.code}`}
        empty={t("projects.noContracts")}
        columns={[
          { header: t("common.project"), cell: (contract) => contract.project },
          {
            header: t("common.code"),
            cell: ({ project, code }) => <TextLink href={pathTo("/admin/contracts", project, code)}>{code}</TextLink>,
          },
          { header: t("common.name"), cell: (contract) => <PlaceName place={contract} /> },
          { header: t("projects.parties"), cell: (contract) => contract.parties.join(", ") },
        ]}
      />
    </Page>
  );
}
