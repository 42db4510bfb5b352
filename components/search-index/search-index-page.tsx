"use client";

import { useInfiniteQuery, useQuery } from "@tanstack/react-query";
import { useTranslations } from "next-intl";
import { type ReactNode, useEffect, useState } from "react";
import { api, type Outputs, trpc } from "@/components/api/trpc";
import { Action } from "@/components/ui/action";
import { FailureNotice } from "@/components/ui/failure-notice";
import { Notice } from "@/components/ui/notice";
import { Page, Section } from "@/components/ui/page";
import { Loading, PagedTable } from "@/components/ui/table";
import { Tabs } from "@/components/ui/tabs";
import { TextLink } from "@/components/ui/text-link";
import type { ReadingStage } from "@/domain/files/states";
import { ReadAgain } from "./read-again";

type Progress = Outputs["searchIndex"]["progress"];

const REFRESH_MS = 5000;
/** The list opens on the first of these that has a file. */
const BY_CONCERN: ReadingStage[] = ["unreadable", "too-large", "partly-indexed", "ocr", "waiting"];

const countOf = ({ files }: Progress, stage: ReadingStage): number =>
  files.find((each) => each.stage === stage)?.count ?? 0;

function Bar({ label, done, all }: { label: string; done: number; all: number }): ReactNode {
  return (
    <label className="grid gap-1.5">
      {label}
      <progress className="progress" value={all > 0 ? done : 1} max={all || 1} />
    </label>
  );
}

function Overview({ progress }: { progress: Progress }): ReactNode {
  const t = useTranslations("searchIndex");
  const { state, packages, pages, done, failed } = progress.ocr;
  const all = progress.files.reduce((sum, { count }) => sum + count, 0);
  const read = all - countOf(progress, "waiting");
  return (
    <>
      <div className="grid gap-x-8 gap-y-4 rounded-lg border bg-panel p-4 md:grid-cols-2">
        <Bar label={t("filesRead", { done: read, all })} done={read} all={all} />
        <Bar label={t("pagesRead", { done: done - failed, all: pages, failed })} done={done} all={pages} />
      </div>
      {state !== "working" && <Notice tone="warning">{t(state, { packages: packages.join(" ") })}</Notice>}
    </>
  );
}

function Files({ progress }: { progress: Progress }): ReactNode {
  const t = useTranslations("searchIndex");
  const [stage, setStage] = useState(BY_CONCERN.find((each) => countOf(progress, each) > 0) ?? "indexed");
  const count = countOf(progress, stage);
  const list = useInfiniteQuery(
    trpc.searchIndex.files.infiniteQueryOptions({ stage }, { getNextPageParam: ({ nextCursor }) => nextCursor }),
  );
  const { refetch } = list;
  // A new count means that files have come or gone.
  useEffect(() => void refetch({ cancelRefetch: false }), [count, refetch]);
  const readAll = stage !== "waiting" && count > 0 && (
    <Action
      label={t("readAllAgain")}
      description={t("readAllAgainHint", { count, stage: t(`stages.${stage}`) })}
      run={() => api.searchIndex.readAllAgain.mutate({ stage })}
    />
  );
  return (
    <Section title={t("files")} actions={readAll}>
      <Tabs<ReadingStage>
        small
        label={t("stage")}
        value={stage}
        onChange={setStage}
        options={progress.files.map((each) => ({
          value: each.stage,
          label: t("stageCount", { stage: t(`stages.${each.stage}`), count: each.count }),
        }))}
      />
      <PagedTable
        label={t(`stages.${stage}`)}
        list={list}
        keyOf={({ id }) => id}
        empty={t("noFiles")}
        columns={[
          { header: t("file"), cell: ({ name }) => <span className="wrap-anywhere">{name ?? "–"}</span> },
          {
            header: t("document"),
            cell: ({ documentId, number }) => <TextLink href={`/documents/${documentId}`}>{number}</TextLink>,
          },
          { header: t("revision"), minor: true, cell: ({ revision }) => revision },
          {
            header: t("readAgain"),
            actions: true,
            cell: ({ id, name }) => stage !== "waiting" && <ReadAgain id={id} name={name ?? "–"} />,
          },
        ]}
      />
    </Section>
  );
}

export function SearchIndexPage(): ReactNode {
  const t = useTranslations();
  const { data, error } = useQuery(
    trpc.searchIndex.progress.queryOptions(undefined, {
      refetchInterval: ({ state }) => !state.error?.data && REFRESH_MS,
    }),
  );
  const rebuild = data && (
    <Action
      label={t("searchIndex.rebuild")}
      description={t("searchIndex.rebuildHint")}
      run={() => api.searchIndex.rebuild.mutate()}
    />
  );
  return (
    <Page title={t("titles.search")} description={t("searchIndex.hint")} actions={rebuild}>
      {error && <FailureNotice failure={error} />}
      {!error && !data && <Loading />}
      {data && <Overview progress={data} />}
      {data && <Files progress={data} />}
    </Page>
  );
}
