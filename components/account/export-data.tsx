"use client";

import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { api } from "@/components/api/trpc";
import { Action } from "@/components/ui/action";

async function download(username: string): Promise<void> {
  const { nextCursor, ...data } = await api.users.exportData.query({ username });
  for (let cursor = nextCursor; cursor; ) {
    const more = await api.users.exportData.query({ username, cursor });
    data.activity.push(...more.activity);
    cursor = more.nextCursor;
  }
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([JSON.stringify(data, null, 2)], { type: "application/json" }));
  link.download = `personal-data-${username}.json`;
  link.click();
  // Some browsers read it only after the click has returned.
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

export function ExportData({ username, own }: { username: string; own?: boolean }): ReactNode {
  const t = useTranslations();
  return (
    <Action
      label={t(own ? "account.exportData" : "users.exportData")}
      description={own ? t("account.exportDataHint") : t("users.exportDataHint", { username })}
      confirm={t("documents.download")}
      run={() => download(username)}
    />
  );
}
