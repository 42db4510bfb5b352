"use client";

import { useQuery } from "@tanstack/react-query";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { api, trpc } from "@/components/api/trpc";
import type { Project } from "@/components/places/choices";
import { useViewer } from "@/components/shell/viewer";
import { Checkbox } from "@/components/ui/field";
import { useNameInPath } from "@/components/ui/names-in-path";
import { TextLink } from "@/components/ui/text-link";
import { OrganizationField } from "./fields";
import { PlacePage } from "./place-page";

export function ProjectPage(): ReactNode {
  const t = useTranslations();
  const code = useNameInPath("code");
  const { globalPermissions } = useViewer();
  const mayHandOver = globalPermissions.includes("organization.manage");
  const show = (page: string): ReactNode => (
    <TextLink href={`${page}?${new URLSearchParams({ project: code })}`}>{t("common.show")}</TextLink>
  );
  return (
    <PlacePage<Project>
      scope={{ level: "project", project: code }}
      found={useQuery(trpc.projects.list.queryOptions({ code }))}
      editing="project.edit"
      facts={({ owner, hold }) => [
        [t("projects.owner"), owner],
        [t("projects.hold"), t(hold ? "registerImport.yes" : "registerImport.no")],
        [t("titles.contracts"), show("/admin/contracts")],
        [t("titles.documents"), show("/documents")],
      ]}
      fields={({ owner, hold }) => (
        <>
          {mayHandOver && (
            <OrganizationField name="owner" label={t("projects.owner")} hint={t("projects.ownerHint")} chosen={owner} />
          )}
          {hold && !globalPermissions.includes("project.edit") ? (
            <input type="hidden" name="hold" />
          ) : (
            <Checkbox name="hold" label={t("projects.hold")} hint={t("projects.holdHint")} defaultChecked={hold} />
          )}
        </>
      )}
      update={(changes, values) =>
        api.projects.update.mutate({
          code,
          ...changes,
          owner: values?.optional("owner") ?? undefined,
          hold: values?.checked("hold"),
        })
      }
    />
  );
}
