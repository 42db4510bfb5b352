"use client";

import { useMutation } from "@tanstack/react-query";
import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { MappingStep } from "@/components/imports/mapping-step";
import { Report } from "@/components/imports/report";
import { TableChooser } from "@/components/imports/table-chooser";
import { type ChosenTable, sendTable, usePreview } from "@/components/imports/use-preview";
import { Button } from "@/components/ui/button";
import { CopyButton } from "@/components/ui/copy-field";
import { FailureNotice } from "@/components/ui/failure-notice";
import { Day } from "@/components/ui/formatted";
import { Notice } from "@/components/ui/notice";
import { Page } from "@/components/ui/page";
import { Loading } from "@/components/ui/table";
import { roleName } from "@/domain/role-names";
import type { ImportReport } from "@/server/features/imports/report";
import type { ImportedUser } from "@/server/features/imports/users/import-users";

type UsersReport = ImportReport<ImportedUser>;

const accountKeys = { invited: "invited", "password kept": "passwordKept", exists: "exists" } as const;

export function ImportUsersPage(): ReactNode {
  const t = useTranslations();
  const [table, setTable] = useState<ChosenTable>();
  const preview = usePreview<UsersReport>("users", table);
  const run = useMutation({ mutationFn: (chosen: ChosenTable) => sendTable<UsersReport>("users", chosen, false) });
  const report = run.data ?? preview.data;
  const links = report?.rows.flatMap(({ username, inviteUrl }) => (inviteUrl ? `${username}\t${inviteUrl}` : [])) ?? [];
  const ready =
    table &&
    report &&
    !preview.isPlaceholderData &&
    !report.written &&
    report.errors.length === 0 &&
    report.rows.length > 0;
  const actions = ready ? (
    <Button look="primary" disabled={run.isPending} onClick={() => run.mutate(table)}>
      {t("imports.importRows", { count: report.rows.length })}
    </Button>
  ) : (
    links.length > 0 && <CopyButton value={links.join("\n")} label={t("users.import.copyAll")} />
  );
  return (
    <Page title={t("titles.importUsers")} description={t("imports.previewHint")} actions={actions}>
      <TableChooser
        table={table}
        hint={t("users.import.columns")}
        disabled={run.isPending}
        onChange={(chosen) => {
          run.reset();
          setTable(chosen);
        }}
      />
      {table && report && !report.written && (
        <MappingStep
          mapping={report.mapping}
          disabled={run.isPending}
          choices={table.options}
          onChange={(options) => {
            run.reset();
            setTable({ ...table, options });
          }}
        />
      )}
      <FailureNotice failure={run.error ?? preview.error} />
      {preview.isFetching && <Loading />}
      {report?.written && (
        <Notice tone="success">
          {t("users.import.done", { count: report.rows.filter(({ account }) => account !== "exists").length })}{" "}
          {links.length > 0 && t("users.import.linksHint")}
        </Notice>
      )}
      {report && !preview.isPlaceholderData && (
        <Report
          report={report}
          columns={[
            { header: t("common.username"), cell: (row) => row.username },
            { header: t("common.fullName"), cell: (row) => row.name },
            { header: t("common.organization"), cell: (row) => row.organization },
            { header: t("users.email"), cell: (row) => row.email },
            { header: t("access.role"), cell: (row) => row.role && roleName(row.role, t) },
            {
              header: t("access.scope"),
              cell: (row) => row.role && [row.project ?? row.organization, row.contract].filter(Boolean).join(" / "),
            },
            { header: t("access.until"), cell: (row) => row.expiresAt && <Day value={row.expiresAt} /> },
            {
              header: t("titles.account"),
              cell: ({ account, inviteUrl }) =>
                inviteUrl ? (
                  <CopyButton small value={inviteUrl} label={t("users.invitationLink")} />
                ) : (
                  t(`users.import.${accountKeys[account]}`)
                ),
            },
          ]}
        />
      )}
    </Page>
  );
}
