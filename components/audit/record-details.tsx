"use client";

import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import type { Outputs } from "@/components/api/trpc";
import { Button } from "@/components/ui/button";
import { Dialog, DialogActions } from "@/components/ui/dialog";
import { Time } from "@/components/ui/formatted";
import { Facts } from "@/components/ui/page";
import { Table } from "@/components/ui/table";
import { sentenceOf } from "@/domain/audit/sentence";
import { useActionName } from "./action-name";
import { DetailValue, useFieldName } from "./detail-words";
import type { AuditFilters } from "./use-audit-filters";

export type AuditRecord = Outputs["audit"]["list"]["items"][number];

export function useSentence(): (record: AuditRecord) => string {
  const t = useTranslations();
  return (record) => sentenceOf(record, t as Parameters<typeof sentenceOf>[1]);
}

export function RecordDetails({
  record,
  filters,
  onClose,
}: {
  record: AuditRecord;
  filters: AuditFilters;
  onClose(): void;
}): ReactNode {
  const t = useTranslations();
  const actionName = useActionName();
  const fieldName = useFieldName();
  const { old = {}, new: next = {}, ...rest } = record.details as Record<string, Record<string, unknown> | undefined>;
  const fields = Object.keys({ ...old, ...next });
  const narrow = (label: string, name: keyof AuditFilters["values"], value: string | null): ReactNode =>
    value && (
      <Button
        small
        onClick={() => {
          filters.clear();
          filters.set({ [name]: value });
          onClose();
        }}
      >
        {label}
      </Button>
    );
  return (
    <Dialog wide title={useSentence()(record)} onClose={onClose}>
      <Facts
        facts={[
          [t("audit.number"), record.id],
          [t("audit.time"), <Time key="time" seconds value={record.time} />],
          [t("audit.action"), actionName(record.action)],
          [t("audit.person"), record.name ?? record.username],
          [t("common.organization"), record.organization],
          [t("audit.outcome"), t(`audit.outcomes.${record.outcome}`)],
          [t("common.address"), record.ipAddress],
          [t("audit.entityType"), <DetailValue key="kind" field="entityType" value={record.entityType} />],
          [t("audit.entity"), record.entityId],
          [t("audit.request"), record.requestId],
          [t("account.device"), record.userAgent],
        ]}
      />
      {fields.length > 0 && (
        <Table
          label={t("audit.changes")}
          rows={fields}
          keyOf={(field) => field}
          empty=""
          columns={[
            { header: t("audit.field"), cell: fieldName },
            { header: t("audit.old"), cell: (field) => <DetailValue field={field} value={old[field]} /> },
            { header: t("audit.new"), cell: (field) => <DetailValue field={field} value={next[field]} /> },
          ]}
        />
      )}
      {Object.keys(rest).length > 0 && (
        <dl className="grid grid-cols-[fit-content(40%)_minmax(0,1fr)] gap-x-6 gap-y-1.5 rounded-lg border p-4">
          {Object.entries(rest).map(([field, value]) => (
            <div key={field} className="contents">
              <dt className="text-muted">{fieldName(field)}</dt>
              <dd>
                <DetailValue field={field} value={value} />
              </dd>
            </div>
          ))}
        </dl>
      )}
      <DialogActions>
        {narrow(t("audit.sameUser"), "username", record.username)}
        {narrow(t("audit.sameAddress"), "address", record.ipAddress)}
        {narrow(t("audit.sameDocument"), "documentId", record.documentId)}
      </DialogActions>
    </Dialog>
  );
}
