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
import { NewProject } from "./new-places";
import { PlaceName } from "./place-name";

export function ProjectsPage(): ReactNode {
  const t = useTranslations();
  const list = useInfiniteQuery(trpc.projects.list.infiniteQueryOptions({}, paged));
  const create = useViewer().can("project.create") && <NewProject look="primary" />;
  return (
    <Page title={t("titles.projects")} description={t("projects.projectsHint")} actions={create}>
      <PagedTable
        list={list}
        label={t("titles.projects")}
        keyOf={(project) => project.code}
        empty={t("projects.noProjects")}
        columns={[
          {
            header: t("common.code"),
            cell: ({ code }) => <TextLink href={pathTo("/admin/projects", code)}>{code}</TextLink>,
          },
          { header: t("common.name"), cell: (project) => <PlaceName place={project} /> },
          { header: t("projects.owner"), cell: (project) => project.owner },
        ]}
      />
    </Page>
  );
}
