"use client";

import { Download } from "lucide-react";
import { useTimeZone, useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { useViewer } from "@/components/shell/viewer";
import { buttonClass } from "@/components/ui/button";
import { ExportLinks } from "@/components/ui/export-links";
import { Page } from "@/components/ui/page";
import { Alerts } from "./alerts";
import { AuditFilterBar } from "./audit-filters";
import { Charts } from "./charts";
import { LastVerified, VerifyButton } from "./proof";
import { RecordsTable } from "./records-table";
import { useAuditFilters } from "./use-audit-filters";

export function AuditPage(): ReactNode {
  const t = useTranslations();
  const filters = useAuditFilters();
  const query = filters.values as Record<string, string>;
  const seesAll = useViewer().globalPermissions.includes("audit.read");
  const description = (
    <>
      {t("audit.hint", { zone: useTimeZone() ?? "" })} <LastVerified />
    </>
  );
  const actions = (
    <>
      <ExportLinks name="audit" query={query} />
      <a className={buttonClass()} href={`/api/exports/audit?${new URLSearchParams({ ...query, format: "signed" })}`}>
        <Download />
        {t("audit.signedExport")}
      </a>
      {seesAll && <VerifyButton />}
    </>
  );
  return (
    <Page title={t("titles.audit")} description={description} actions={actions}>
      <Alerts />
      <Charts filters={filters} />
      <AuditFilterBar filters={filters} />
      <RecordsTable filters={filters} />
    </Page>
  );
}
