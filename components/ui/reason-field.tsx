import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { TextField } from "./field";

export function ReasonField(): ReactNode {
  const t = useTranslations("documents");
  return <TextField name="reason" label={t("reason")} hint={t("reasonHint")} maxLength={500} required />;
}
