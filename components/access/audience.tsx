"use client";

import { useQuery } from "@tanstack/react-query";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { api, type Outputs, trpc } from "@/components/api/trpc";
import { useViewer } from "@/components/shell/viewer";
import { Action } from "@/components/ui/action";
import { TextField } from "@/components/ui/field";
import { Badge, Notice } from "@/components/ui/notice";
import { Section } from "@/components/ui/page";
import { type Column, Table } from "@/components/ui/table";
import { useGrantColumns } from "./grant-columns";
import { usePermissionName } from "./permission-names";

type Explanation = Outputs["access"]["explain"];

function useReachColumns(): Column<Explanation["grants"][number]>[] {
  const t = useTranslations("access");
  const { role, scope, until } = useGrantColumns();
  return [role, scope, { header: t("because"), minor: true, cell: ({ via }) => t(`vias.${via}`) }, until];
}

function Explained({
  explanation: { permissions, grants, barrier, notOriginator },
}: {
  explanation: Explanation;
}): ReactNode {
  const t = useTranslations("access");
  const nameOf = usePermissionName();
  const columns = useReachColumns();
  return (
    <>
      <Notice tone={permissions.length > 0 ? "success" : "neutral"}>
        {permissions.length > 0 ? permissions.map(nameOf).join(" · ") : t("mayNothing")}
      </Notice>
      {barrier && <Notice tone="warning">{t(`barriers.${barrier}`)}</Notice>}
      {notOriginator && <Notice>{t("notOriginator")}</Notice>}
      {grants.length > 0 && (
        <Table label={t("grants")} rows={grants} keyOf={({ id }) => id} empty="" columns={columns} />
      )}
    </>
  );
}

/** Who can see a document, and through which grants. */
export function Audience({ documentId }: { documentId: string }): ReactNode {
  const t = useTranslations();
  const viewer = useViewer();
  const { data, error } = useQuery(trpc.access.whoCanSee.queryOptions({ documentId }));
  const columns = [useGrantColumns().person, ...useReachColumns()];
  const explain = (
    <Action
      wide
      label={t("access.explain")}
      description={t("access.explainHint")}
      run={({ text }) => api.access.explain.query({ username: text("username"), documentId })}
      outcome={(explanation) => <Explained explanation={explanation} />}
    >
      <TextField
        name="username"
        label={t("common.username")}
        defaultValue={viewer.username}
        autoCapitalize="none"
        required
      />
    </Action>
  );
  return (
    <Section title={t("access.whoCanSee")} actions={explain}>
      <div className="flex flex-wrap gap-1.5">
        {data?.organizations.map(({ organization, people }) => (
          <Badge key={organization}>
            {t("access.people", { organization: organization ?? t("access.siteStaff"), people })}
          </Badge>
        ))}
      </div>
      <Table
        label={t("access.whoCanSee")}
        rows={data?.grants}
        failure={error}
        keyOf={({ id }) => id}
        empty={t("access.noGrants")}
        columns={columns}
      />
    </Section>
  );
}
