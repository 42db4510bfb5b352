"use client";

import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { api } from "@/components/api/trpc";
import { Action } from "@/components/ui/action";

export function ReadAgain({ id, name, label }: { id: string; name: string; label?: string }): ReactNode {
  const t = useTranslations("searchIndex");
  return (
    <Action
      small
      look="quiet"
      label={label ?? t("readAgain")}
      description={t("readAgainHint", { name })}
      run={() => api.searchIndex.readAgain.mutate({ id })}
    />
  );
}
