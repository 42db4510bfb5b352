"use client";

import { useQuery } from "@tanstack/react-query";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { api, trpc } from "@/components/api/trpc";
import type { Project } from "@/components/places/choices";
import { useViewer } from "@/components/shell/viewer";
import { Checkbox, TextField } from "@/components/ui/field";
import { pathTo, useNameInPath } from "@/components/ui/names-in-path";
import { TextLink } from "@/components/ui/text-link";
import { codesIn, OrganizationField } from "./fields";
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
      facts={({ owner, hold, permissions }) => [
        [t("projects.owner"), owner],
        [t("projects.hold"), t(hold ? "details.yes" : "details.no")],
        [t("titles.contracts"), show("/admin/contracts")],
        [t("titles.documents"), show("/documents")],
        [
          t("titles.numbering"),
          permissions.includes("project.edit") && (
            <TextLink key="numbering" href={`${pathTo("/admin/projects", code)}/numbering`}>
              {t("common.edit")}
            </TextLink>
          ),
        ],
      ]}
      fields={({ owner, hold, answerCodes }) => (
        <>
          {mayHandOver && (
            <OrganizationField name="owner" label={t("projects.owner")} hint={t("projects.ownerHint")} chosen={owner} />
          )}
          <TextField
            name="answerCodes"
            label={t("projects.answerCodes")}
            hint={t("documents.tagsHint")}
            defaultValue={answerCodes.join(", ")}
            required
          />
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
          answerCodes: values && codesIn(values, "answerCodes"),
        })
      }
    />
  );
}
