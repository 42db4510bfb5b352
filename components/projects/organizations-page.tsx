"use client";

import { useInfiniteQuery } from "@tanstack/react-query";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { paged, trpc } from "@/components/api/trpc";
import { useViewer } from "@/components/shell/viewer";
import { pathTo } from "@/components/ui/names-in-path";
import { Page } from "@/components/ui/page";
import { PagedTable } from "@/components/ui/table";
import { TextLink } from "@/components/ui/text-link";
import { NewOrganization } from "./new-places";
import { PlaceName } from "./place-name";
import { StorageUse } from "./storage";

export function OrganizationsPage(): ReactNode {
  const t = useTranslations();
  const list = useInfiniteQuery(trpc.organizations.list.infiniteQueryOptions({}, paged));
  const create = useViewer().can("organization.manage") && <NewOrganization look="primary" />;
  return (
    <Page title={t("titles.organizations")} description={t("projects.organizationsHint")} actions={create}>
      <PagedTable
        list={list}
        label={t("titles.organizations")}
        keyOf={(organization) => organization.code}
        empty={t("projects.noOrganizations")}
        columns={[
          {
            header: t("common.code"),
            cell: ({ code }) => <TextLink href={pathTo("/admin/organizations", code)}>{code}</TextLink>,
          },
          { header: t("common.name"), cell: (organization) => <PlaceName place={organization} /> },
          { header: t("projects.storage.title"), cell: ({ storage }) => storage && <StorageUse storage={storage} /> },
        ]}
      />
    </Page>
  );
}
