"use client";

import { clsx } from "clsx";
import { useTranslations } from "next-intl";
import { type ReactNode, useEffect, useState } from "react";
import type { Inputs } from "@/components/api/trpc";
import { openOptionsOf, useContracts, useProjects } from "@/components/places/choices";
import { codesIn, OrganizationField, OrganizationsField } from "@/components/projects/fields";
import { useViewer } from "@/components/shell/viewer";
import { Checkbox, SelectField, TextField } from "@/components/ui/field";
import type { Values } from "@/components/ui/form";
import { useFormValues } from "@/components/ui/form";
import { PlannedAudience } from "./planned-audience";
import { TagsField, TypeField, tagsIn } from "./suggested-fields";

type Filing = Omit<Inputs["documents"]["create"], "number" | "title">;

export function placeIn(values: Values): Inputs["documents"]["audience"] {
  return {
    project: values.text("project"),
    contract: values.optional("contract"),
    originator: values.optional("originator") ?? undefined,
    recipients: codesIn(values, "recipients"),
    internal: values.checked("internal"),
  };
}

export function filingOf(values: Values): Filing {
  const { text, optional } = values;
  return {
    ...placeIn(values),
    type: optional("type"),
    date: optional("date"),
    tags: tagsIn(text("tags")),
  };
}

interface FilingFieldsProps {
  start: Partial<Filing> & { id?: string };
  /** Hides the other fields, which keep their values. */
  onlyProject?: boolean;
  onProject?(code: string | undefined): void;
}

/** Where a document lies, and whom it is from and to. */
export function FilingFields({ start, onlyProject, onProject }: FilingFieldsProps): ReactNode {
  const t = useTranslations();
  const viewer = useViewer();
  const values = useFormValues();
  const projects = useProjects()?.filter((each) => !each.archived);
  const filed = start.originator !== undefined;
  const [picked, setPicked] = useState(start.project);
  const project = projects?.find((each) => each.code === picked) ?? (filed ? undefined : projects?.[0]);
  const code = project?.code ?? picked;
  useEffect(() => onProject?.(code), [code, onProject]);
  const contracts = openOptionsOf(
    useContracts(project?.code),
    code === start.project && start.contract ? [start.contract] : [],
  );
  const onlyContract = contracts.length === 1 && !filed ? contracts[0]?.value : undefined;
  const originator = start.originator ?? viewer.organization ?? project?.owner;
  return (
    <div className={clsx("grid gap-3 sm:grid-cols-3", onlyProject && "*:not-first:hidden")}>
      <SelectField
        name="project"
        label={t("common.project")}
        options={openOptionsOf(projects, start.project ? [start.project] : [])}
        value={code ?? ""}
        onChange={({ target }) => setPicked(target.value)}
        required
      />
      <SelectField
        key={project?.code}
        name="contract"
        label={t("common.contract")}
        options={contracts}
        blank={t("documents.noContract")}
        defaultValue={start.contract ?? onlyContract ?? ""}
      />
      {viewer.can("document.import") && (
        <OrganizationField
          key={`from ${originator}`}
          name="originator"
          label={t("documents.originator")}
          chosen={originator}
        />
      )}
      <TypeField defaultValue={start.type ?? ""} />
      <TextField name="date" type="date" label={t("documents.date")} defaultValue={start.date ?? ""} />
      <TagsField name="tags" label={t("documents.tags")} start={start.tags} />
      <div className="sm:col-span-3">
        <Checkbox
          name="internal"
          label={t("documents.internal")}
          hint={t("documents.internalHint")}
          defaultChecked={start.internal}
        />
      </div>
      <div className="sm:col-span-3">
        <OrganizationsField name="recipients" label={t("documents.recipients")} chosen={start.recipients} />
      </div>
      <div className="sm:col-span-3">
        <PlannedAudience planned={values && { ...placeIn(values), documentId: start.id }} />
      </div>
    </div>
  );
}
