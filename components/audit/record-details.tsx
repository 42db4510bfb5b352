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
import type { AuditFilters } from "./use-audit-filters";

export type AuditRecord = Outputs["audit"]["list"]["items"][number];

export function useSentence(): (record: AuditRecord) => string {
  const t = useTranslations();
  return (record) => sentenceOf(record, t as Parameters<typeof sentenceOf>[1]);
}

function shown(value: unknown): ReactNode {
  if (value === undefined || value === null) return "–";
  const plain = Array.isArray(value) && value.every((each) => typeof each === "string");
  const text = plain ? value.join(", ") : typeof value === "object" ? JSON.stringify(value) : String(value);
  return <span className="wrap-anywhere">{text || "–"}</span>;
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
          [t("audit.action"), record.action],
          [t("audit.outcome"), t(`audit.outcomes.${record.outcome}`)],
          [t("common.address"), record.ipAddress],
          [t("audit.entity"), record.entityId && `${record.entityType} ${record.entityId}`],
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
            { header: t("audit.field"), cell: (field) => field },
            { header: t("audit.old"), cell: (field) => shown(old[field]) },
            { header: t("audit.new"), cell: (field) => shown(next[field]) },
          ]}
        />
      )}
      {Object.keys(rest).length > 0 && (
        <Facts facts={Object.entries(rest).map(([name, value]) => [name, shown(value)])} />
      )}
      <DialogActions>
        {narrow(t("audit.sameUser"), "username", record.username)}
        {narrow(t("audit.sameAddress"), "address", record.ipAddress)}
        {narrow(t("audit.sameDocument"), "documentId", record.documentId)}
      </DialogActions>
    </Dialog>
  );
}
