import { useTranslations } from "next-intl";
import type { ReactNode } from "react";

export function Originator({
  document: { originator, filedBy },
}: {
  document: { originator: string; filedBy: string | null };
}): ReactNode {
  const t = useTranslations("documents");
  return filedBy ? t("filedBy", { originator, filedBy }) : originator;
}
