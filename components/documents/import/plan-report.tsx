"use client";

import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { Fragment } from "react";
import { Errors, Report } from "@/components/imports/report";
import { Day } from "@/components/ui/formatted";
import { Badge, Notice } from "@/components/ui/notice";
import { TextLink } from "@/components/ui/text-link";
import type { Outcome } from "@/domain/imports/carry-out";
import { countOf } from "@/domain/imports/problem";
import type { Plan } from "@/server/features/imports/register/plan-import";

const statusKeys = { "new document": "newDocument", "new file": "newFile", exists: "exists" } as const;

export function PlanReport({ plan }: { plan: Plan }): ReactNode {
  const t = useTranslations();
  const adds = plan.adds.documents + plan.adds.files > 0;
  return (
    <>
      {plan.errors.length === 0 && plan.rows.length > 0 && (
        <Notice tone="success">{adds ? t("registerImport.adds", plan.adds) : t("registerImport.nothingNew")}</Notice>
      )}
      {plan.audience.length > 0 && (
        <p>
          {t("registerImport.audience")}{" "}
          {plan.audience.map(({ organization, documents }) => (
            <Fragment key={organization}>
              <Badge tone={documents === 0 ? "warning" : "neutral"}>
                {t("registerImport.sees", { organization, documents })}
              </Badge>{" "}
            </Fragment>
          ))}
        </p>
      )}
      <Report
        report={plan}
        columns={[
          { header: t("documents.number"), cell: (row) => row.number },
          {
            header: t("documents.title"),
            cell: ({ title, internal, tags }) => (
              <>
                {title} {internal && <Badge tone="warning">{t("documents.internal")}</Badge>}
                <div className="text-muted text-xs">{tags.join(", ")}</div>
              </>
            ),
          },
          { header: t("documents.type"), cell: (row) => row.type },
          { header: t("documents.date"), cell: (row) => row.date && <Day value={row.date} /> },
          { header: t("documents.originator"), cell: (row) => row.originator },
          { header: t("documents.recipients"), cell: (row) => row.recipients.join(", ") },
          { header: t("documents.place"), cell: (row) => [row.project, row.contract].filter(Boolean).join(" / ") },
          { header: t("documents.rev"), cell: (row) => row.file && row.revision },
          { header: t("registerImport.file"), cell: (row) => row.file },
          {
            header: t("registerImport.status"),
            cell: ({ status }) => (
              <Badge tone={status === "exists" ? "neutral" : "success"}>
                {t(`registerImport.${statusKeys[status]}`)}
              </Badge>
            ),
          },
        ]}
      />
    </>
  );
}

export function OutcomeReport({ outcome: { added, errors } }: { outcome: Outcome }): ReactNode {
  const t = useTranslations();
  return (
    <>
      <Notice tone="success">
        {t("registerImport.added", added)} <TextLink href="/documents">{t("common.toDocuments")}</TextLink>
      </Notice>
      {errors.length > 0 && (
        <>
          <Notice tone="danger">{t("registerImport.refused", { count: countOf(errors) })}</Notice>
          <Errors errors={errors} />
        </>
      )}
    </>
  );
}
