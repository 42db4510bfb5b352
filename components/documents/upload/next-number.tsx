"use client";

import { skipToken, useQuery } from "@tanstack/react-query";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { trpc } from "@/components/api/trpc";
import { useFailureText } from "@/components/ui/failure-notice";
import { Checkbox } from "@/components/ui/field";
import { useFormValues } from "@/components/ui/form";
import { placeIn } from "../document-fields";

/** Offers the project's next number, where the form's type has a template. */
export function NextNumber({ checked, onChange }: { checked: boolean; onChange(checked: boolean): void }): ReactNode {
  const t = useTranslations("numbering");
  const describe = useFailureText();
  const values = useFormValues();
  const type = values?.optional("type");
  const { data: number, error } = useQuery(
    trpc.documents.nextNumber.queryOptions(values && type ? { ...placeIn(values), type } : skipToken),
  );
  const lacksField = error?.data?.reason === "INVALID_INPUT";
  if (!number && !lacksField && !checked) return null;
  return (
    <Checkbox
      label={t("takeNext", { number: number ?? "–" })}
      hint={error ? describe(error) : t("takeNextHint")}
      checked={checked}
      onChange={({ target }) => onChange(target.checked)}
    />
  );
}
