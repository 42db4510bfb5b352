"use client";

import { Plus } from "lucide-react";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { api } from "@/components/api/trpc";
import { openOptionsOf, useProjects } from "@/components/places/choices";
import { Action } from "@/components/ui/action";
import type { ButtonLook } from "@/components/ui/button";
import { Checkbox, SelectField } from "@/components/ui/field";
import { CodeAndName, codesIn, OrganizationField, OrganizationsField } from "./fields";

export function NewOrganization(look: ButtonLook): ReactNode {
  const t = useTranslations();
  return (
    <Action
      {...look}
      icon={<Plus />}
      label={t("projects.newOrganization")}
      confirm={t("common.create")}
      run={(values) => api.organizations.create.mutate({ code: values.text("code"), name: values.text("name") })}
    >
      <CodeAndName example="OWNER" />
    </Action>
  );
}

export function NewProject(look: ButtonLook): ReactNode {
  const t = useTranslations();
  return (
    <Action
      {...look}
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
}

export function NewContract({ project, ...look }: ButtonLook & { project?: string }): ReactNode {
  const t = useTranslations();
  const projects = useProjects();
  return (
    <Action
      {...look}
      icon={<Plus />}
      label={t("projects.newContract")}
      confirm={t("common.create")}
      run={(values) =>
        api.contracts.create.mutate({
          project: values.text("project"),
          code: values.text("code"),
          name: values.text("name"),
          parties: codesIn(values, "parties"),
        })
      }
    >
      <SelectField
        name="project"
        label={t("common.project")}
        options={openOptionsOf(projects)}
        defaultValue={project}
        required
      />
      <CodeAndName example="C1" />
      <OrganizationsField name="parties" label={t("projects.parties")} />
    </Action>
  );
}
