"use client";

import { keepPreviousData, skipToken, useQuery } from "@tanstack/react-query";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { useState } from "react";
import type { Outputs } from "@/components/api/trpc";
import { api, trpc } from "@/components/api/trpc";
import { Action } from "@/components/ui/action";
import { useFailureText } from "@/components/ui/failure-notice";
import { TextField } from "@/components/ui/field";
import type { Values } from "@/components/ui/form";
import { useNameInPath } from "@/components/ui/names-in-path";
import { Notice } from "@/components/ui/notice";
import { Page } from "@/components/ui/page";
import { Table } from "@/components/ui/table";
import { TRANSMITTAL_TYPE } from "@/domain/transmittals";

type Row = Outputs["numbering"]["list"][number];

function NextOf({ project, type, template }: Row & { project: string }): ReactNode {
  const describe = useFailureText();
  const { data, error } = useQuery(
    trpc.numbering.preview.queryOptions(type && template ? { project, type, template } : skipToken, {
      placeholderData: keepPreviousData,
    }),
  );
  return error ? (
    <span className="text-danger">{error.data?.fields?.template ?? describe(error)}</span>
  ) : (
    <span className="wrap-anywhere font-medium text-ink">{data ?? "–"}</span>
  );
}

function TemplateFields({ project, start }: { project: string; start?: Row }): ReactNode {
  const t = useTranslations();
  const [row, setRow] = useState(start ?? { type: "", template: "{PROJECT}-{ORIGINATOR}-{TYPE}-{SEQ:4}" });
  return (
    <>
      <TextField
        name="type"
        label={t("documents.type")}
        value={row.type}
        readOnly={Boolean(start)}
        onChange={({ target }) => setRow({ ...row, type: target.value })}
        required
      />
      <TextField
        name="template"
        label={t("numbering.template")}
        hint={t("validation.templateToken")}
        value={row.template}
        onChange={({ target }) => setRow({ ...row, template: target.value })}
        required
      />
      <Notice>
        {t("numbering.next")}: <NextOf project={project} {...row} />
      </Notice>
    </>
  );
}

export function NumberingPage(): ReactNode {
  const t = useTranslations();
  const project = useNameInPath("code");
  const { data, error } = useQuery(trpc.numbering.list.queryOptions({ project }));
  const save = ({ text }: Values): Promise<unknown> =>
    api.numbering.set.mutate({ project, type: text("type"), template: text("template") });
  const add = (
    <Action look="primary" label={t("numbering.add")} confirm={t("common.save")} run={save}>
      <TemplateFields project={project} />
    </Action>
  );
  const actions = (row: Row): ReactNode => (
    <div className="flex justify-end gap-1.5">
      <Action small label={t("common.edit")} confirm={t("common.save")} run={save}>
        <TemplateFields project={project} start={row} />
      </Action>
      {row.type !== TRANSMITTAL_TYPE && (
        <Action
          small
          label={t("common.delete")}
          description={t("numbering.deleteHint")}
          run={() => api.numbering.set.mutate({ project, type: row.type, template: null })}
        />
      )}
    </div>
  );
  return (
    <Page title={`${t("titles.numbering")}: ${project}`} description={t("numbering.hint")} actions={add}>
      <Table
        label={t("titles.numbering")}
        rows={data}
        failure={error}
        keyOf={({ type }) => type}
        empty=""
        columns={[
          {
            header: t("documents.type"),
            cell: ({ type }) => (type === TRANSMITTAL_TYPE ? t("titles.transmittals") : type),
          },
          {
            header: t("numbering.template"),
            minor: true,
            cell: ({ template }) => <code className="wrap-anywhere">{template}</code>,
          },
          { header: t("numbering.next"), cell: (row) => <NextOf project={project} {...row} /> },
          { header: t("common.actions"), actions: true, cell: actions },
        ]}
      />
    </Page>
  );
}
