"use client";

import { useQuery } from "@tanstack/react-query";
import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { FileField } from "@/components/imports/file-field";
import { MappingStep } from "@/components/imports/mapping-step";
import { TableChooser } from "@/components/imports/table-chooser";
import type { ChosenTable } from "@/components/imports/use-preview";
import { useViewer } from "@/components/shell/viewer";
import { Button } from "@/components/ui/button";
import { FailureNotice } from "@/components/ui/failure-notice";
import { Notice } from "@/components/ui/notice";
import { Page } from "@/components/ui/page";
import { Loading } from "@/components/ui/table";
import type { Choices } from "@/domain/imports/choices";
import { chooseFolder } from "./chosen-folder";
import { ForAllRows } from "./for-all-rows";
import { PastImports } from "./past-imports";
import { OutcomeReport, PlanReport } from "./plan-report";
import { type Chosen, previewImport } from "./run-import";
import { useImport } from "./use-import";

export function ImportRegisterPage(): ReactNode {
  const t = useTranslations();
  const allowed = useViewer().can("document.import");
  const [table, setTable] = useState<ChosenTable>();
  const [folder, setFolder] = useState(() => chooseFolder([]));
  const chosen = table && { table, folder };
  const { run, progress, stopped, stop } = useImport();
  const preview = useQuery({
    queryKey: ["register preview", table?.choice, table?.options, folder.choice],
    queryFn: ({ signal }) => previewImport(chosen as Chosen, signal),
    enabled: chosen !== undefined,
    staleTime: "static",
    gcTime: 0,
    placeholderData: (earlier, query) => (query?.queryKey[1] === table?.choice ? earlier : undefined),
  });
  const plan = run.data?.plan ?? preview.data;
  const outcome = run.data?.outcome;
  const ready =
    chosen &&
    plan &&
    !outcome &&
    !preview.isPlaceholderData &&
    plan.errors.length === 0 &&
    plan.adds.documents + plan.adds.files > 0;
  const actions = run.isPending ? (
    <Button onClick={stop}>{t("registerImport.stop")}</Button>
  ) : (
    ready && (
      <Button look="primary" onClick={() => run.mutate(chosen)}>
        {t(run.isError ? "registerImport.resume" : "imports.import")}
      </Button>
    )
  );
  const choosing = table && {
    choices: table.options,
    onChange(options: Choices): void {
      run.reset();
      setTable({ ...table, options });
    },
  };
  if (!allowed) {
    return (
      <Page title={t("titles.importRegister")}>
        <Notice tone="danger">{t("errors.FORBIDDEN")}</Notice>
      </Page>
    );
  }
  return (
    <Page title={t("titles.importRegister")} description={t("imports.previewHint")} actions={actions}>
      <FileField
        {...{ webkitdirectory: "" }}
        label={t("registerImport.folder")}
        hint={t("registerImport.folderHint")}
        chosen={folder.files.size > 0 ? t("registerImport.folderFiles", { count: folder.files.size }) : undefined}
        disabled={run.isPending}
        onChange={({ target }) => {
          run.reset();
          setFolder(chooseFolder(target.files ?? []));
        }}
      />
      <TableChooser
        table={table}
        hint={t("registerImport.columns")}
        disabled={run.isPending}
        onChange={(next) => {
          run.reset();
          setTable(next);
        }}
      />
      {!stopped && <FailureNotice failure={run.error ?? preview.error} />}
      {run.isError && <Notice tone="warning">{t("registerImport.interrupted")}</Notice>}
      {run.isPending && progress && (
        <div className="grid gap-1">
          <progress aria-label={t("imports.import")} value={progress.done} max={progress.total} className="progress" />
          <p className="text-muted">{t("registerImport.progress", progress)}</p>
        </div>
      )}
      {plan && choosing && !outcome && (
        <MappingStep mapping={plan.mapping} disabled={run.isPending} {...choosing}>
          <ForAllRows project={plan.rows[0]?.project} {...choosing} />
        </MappingStep>
      )}
      {(preview.isFetching || (run.isPending && !progress)) && <Loading />}
      {outcome ? (
        <OutcomeReport outcome={outcome} />
      ) : (
        plan && !run.isPending && !run.isError && !preview.isPlaceholderData && <PlanReport plan={plan} />
      )}
      {!run.isPending && (
        <PastImports
          onUndone={() => {
            run.reset();
            setTable(table && { ...table, choice: Date.now() });
          }}
        />
      )}
    </Page>
  );
}
