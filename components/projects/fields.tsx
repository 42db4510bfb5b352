"use client";

import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { openOptionsOf, useOrganizations } from "@/components/places/choices";
import { useViewer } from "@/components/shell/viewer";
import { CheckboxList, SelectField, TextField } from "@/components/ui/field";
import type { Values } from "@/components/ui/form";

export function CodeAndName({ example }: { example: string }): ReactNode {
  const t = useTranslations();
  return (
    <>
      <TextField name="code" label={t("common.code")} hint={t("projects.codeHint", { example })} required />
      <TextField name="name" label={t("common.name")} required />
    </>
  );
}

export function OrganizationField(props: {
  name: string;
  label: string;
  hint?: string;
  chosen?: string | null;
  optional?: boolean;
}): ReactNode {
  const t = useTranslations();
  const options = openOptionsOf(useOrganizations(), props.chosen ? [props.chosen] : []);
  const only = options.length === 1 && !props.optional ? options[0]?.value : undefined;
  return (
    <SelectField
      name={props.name}
      label={props.label}
      hint={props.hint}
      options={options}
      blank={t("common.choose")}
      defaultValue={props.chosen ?? only ?? ""}
      required={!props.optional}
    />
  );
}

export function OrganizationsField(props: {
  name: string;
  label: string;
  hint?: string;
  chosen?: readonly string[];
  except?: string | null;
}): ReactNode {
  const t = useTranslations("projects");
  const knowsAll = useViewer().globalPermissions.length > 0;
  return (
    <CheckboxList
      {...props}
      options={openOptionsOf(useOrganizations(), props.chosen).filter(({ value }) => value !== props.except)}
    >
      {!knowsAll && (
        <input
          name={props.name}
          className="control"
          autoComplete="off"
          aria-label={t("otherCodes")}
          placeholder={t("otherCodes")}
        />
      )}
    </CheckboxList>
  );
}

/** What was ticked or typed in an `OrganizationsField`. */
export function codesIn(values: Values, name: string): string[] {
  return values
    .all(name)
    .flatMap((value) => value.split(",").map((code) => code.trim()))
    .filter(Boolean);
}
