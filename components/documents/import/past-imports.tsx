"use client";

import { useQuery } from "@tanstack/react-query";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { api, trpc } from "@/components/api/trpc";
import { Action } from "@/components/ui/action";
import { Time } from "@/components/ui/formatted";
import { Section } from "@/components/ui/page";
import { Table } from "@/components/ui/table";

export function PastImports({ onUndone }: { onUndone(): void }): ReactNode {
  const t = useTranslations("registerImport");
  const { data: past } = useQuery(trpc.registerImport.list.queryOptions(undefined, { refetchOnMount: "always" }));
  async function undo(id: string): Promise<void> {
    while ((await api.registerImport.undo.mutate({ id })).left > 0);
    onUndone();
  }
  if (!past?.length) return null;
  return (
    <Section title={t("past")}>
      <Table
        label={t("past")}
        rows={past}
        keyOf={({ id }) => id}
        empty={null}
        columns={[
          { header: t("when"), cell: ({ createdAt }) => <Time value={createdAt} /> },
          { header: t("brought"), cell: ({ documents, files }) => t("amounts", { documents, files }) },
          {
            header: t("undo"),
            actions: true,
            cell: ({ id, documents }) => (
              <Action
                small
                look="danger"
                label={t("undo")}
                description={t("undoHint", { documents })}
                run={() => undo(id)}
              />
            ),
          },
        ]}
      />
    </Section>
  );
}
