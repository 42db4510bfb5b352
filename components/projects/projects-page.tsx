"use client";

import { useInfiniteQuery } from "@tanstack/react-query";
import { Plus } from "lucide-react";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { api, paged, trpc } from "@/components/api/trpc";
import { useViewer } from "@/components/shell/viewer";
import { Action } from "@/components/ui/action";
import { Checkbox } from "@/components/ui/field";
import { pathTo } from "@/components/ui/names-in-path";
import { Page } from "@/components/ui/page";
import { PagedTable } from "@/components/ui/table";
import { TextLink } from "@/components/ui/text-link";
import { CodeAndName, OrganizationField } from "./fields";
import { PlaceName } from "./place-name";

export function ProjectsPage(): ReactNode {
  const t = useTranslations();
  const list = useInfiniteQuery(trpc.projects.list.infiniteQueryOptions({}, paged));
  const create = useViewer().can("project.create") && (
    <Action
      look="primary"
      icon={<Plus />}
      label={t("projects.newProject")}
      confirm={t("common.create")}
      run={(values) =>
        api.projects.create.mutate({
          code: values.text("code"),
          name: values.text("name"),
          owner: values.text("owner"),
          hold: values.checked("hold"),
        })
      }
    >
      <CodeAndName example="PORT3" />
      <OrganizationField name="owner" label={t("projects.owner")} />
      <Checkbox name="hold" label={t("projects.hold")} hint={t("projects.holdHint")} defaultChecked />
    </Action>
  );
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
