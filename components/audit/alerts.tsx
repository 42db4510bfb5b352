"use client";

import { useInfiniteQuery, useQuery } from "@tanstack/react-query";
import clsx from "clsx";
import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { api, type Outputs, paged, trpc } from "@/components/api/trpc";
import { Action } from "@/components/ui/action";
import { Button } from "@/components/ui/button";
import { FailureNotice } from "@/components/ui/failure-notice";
import { TextArea } from "@/components/ui/field";
import { Time } from "@/components/ui/formatted";
import { More, Table } from "@/components/ui/table";
import { Tabs } from "@/components/ui/tabs";
import { useSentence } from "./record-details";

type Alert = Outputs["alerts"]["list"]["items"][number];

function Evidence({ alert: { id } }: { alert: Alert }): ReactNode {
  const t = useTranslations();
  const sentence = useSentence();
  const { data, error } = useQuery(trpc.alerts.evidence.queryOptions({ id }, { refetchInterval: 5000 }));
  return (
    <Table
      label={t("alerts.evidence")}
      rows={data}
      failure={error}
      keyOf={(record) => record.id}
      empty={t("alerts.noEvidence")}
      columns={[
        { header: t("audit.time"), cell: ({ time }) => <Time seconds value={time} /> },
        { header: t("audit.event"), cell: sentence },
        { header: t("common.address"), minor: true, cell: ({ ipAddress }) => ipAddress },
      ]}
    />
  );
}

function Remedies({ username }: { username: string }): ReactNode {
  const t = useTranslations();
  return (
    <>
      <Action
        small
        label={t("alerts.endSessions")}
        description={t("users.signOutAllHint", { username })}
        run={() => api.users.endSessions.mutate({ username })}
      />
      <Action
        small
        look="danger"
        label={t("alerts.disableUser")}
        description={t("users.disableHint", { username })}
        run={() => api.users.setActive.mutate({ username, active: false })}
      />
    </>
  );
}

function Acknowledge({ alert: { id, rule } }: { alert: Alert }): ReactNode {
  const t = useTranslations("alerts");
  return (
    <Action
      small
      label={t("acknowledge")}
      description={t(`names.${rule}`)}
      run={({ optional }) => api.alerts.acknowledge.mutate({ id, note: optional("note") })}
    >
      <TextArea name="note" label={t("note")} hint={t("noteHint")} maxLength={500} />
    </Action>
  );
}

function AlertItem({ alert }: { alert: Alert }): ReactNode {
  const t = useTranslations("alerts");
  const [proving, setProving] = useState(false);
  const { rule, username, ipAddress, count, lastSeenAt, acknowledgedAt, acknowledgedBy, note } = alert;
  const urgent = !acknowledgedAt && !alert.routine;
  return (
    <li className={clsx("grid grid-cols-1 gap-2 rounded-lg border px-3 py-2", urgent && "border-danger/40")}>
      <div className="flex flex-wrap items-center justify-between gap-2">
        <div className="wrap-anywhere">
          <p className={clsx("font-medium", urgent && "text-danger")}>{t(`names.${rule}`)}</p>
          <p className="text-muted text-xs">
            {[username, ipAddress, t("records", { count })].filter(Boolean).join(" · ")} · <Time value={lastSeenAt} />
            {acknowledgedAt && ` · ${t("acknowledgedBy", { username: acknowledgedBy ?? "–" })}`}
          </p>
          {note && <p>{note}</p>}
        </div>
        <div className="flex flex-wrap gap-2">
          <Button small look="quiet" aria-expanded={proving} onClick={() => setProving(!proving)}>
            {t("evidence")}
          </Button>
          {urgent && alert.mayManageUser && username && <Remedies username={username} />}
          {!acknowledgedAt && alert.mayAcknowledge && <Acknowledge alert={alert} />}
        </div>
      </div>
      {proving && <Evidence alert={alert} />}
    </li>
  );
}

const views = {
  urgent: { routine: false },
  routine: { routine: true },
  acknowledged: { acknowledged: true },
};

/** One alert shows until more are asked for, and then they scroll, so that the log stays in sight. */
export function Alerts(): ReactNode {
  const t = useTranslations("alerts");
  const [view, setView] = useState<keyof typeof views>("urgent");
  const [unfolded, setUnfolded] = useState(false);
  const open = useQuery(trpc.alerts.count.queryOptions(undefined, { refetchInterval: 2000 })).data;
  const list = useInfiniteQuery(
    trpc.alerts.list.infiniteQueryOptions({ ...views[view], limit: 10 }, { ...paged, refetchInterval: 2000 }),
  );
  const alerts = list.data?.pages.flatMap((page) => page.items) ?? [];
  const folded = view === "urgent" && !unfolded;
  // A newer alert must not take the place of the one that somebody is answering.
  const [firstId, setFirstId] = useState<string>();
  const first = alerts.find(({ id }) => id === firstId) ?? alerts[0];
  if (first && first.id !== firstId) setFirstId(first.id);
  return (
    <section aria-label={t("title")} className="grid grid-cols-1 gap-2">
      <div className="flex flex-wrap items-center gap-x-3 gap-y-1">
        <h2 className="font-semibold text-base">{t("title")}</h2>
        <Tabs<keyof typeof views>
          small
          label={t("kind")}
          value={view}
          onChange={setView}
          options={[
            { value: "urgent", label: `${t("urgent")} ${open?.urgent || ""}` },
            { value: "routine", label: `${t("routine")} ${open?.routine || ""}` },
            { value: "acknowledged", label: t("earlier") },
          ]}
        />
        {list.isSuccess && !first && <p className="text-muted">{t(view === "acknowledged" ? "noneYet" : "calm")}</p>}
        {view === "urgent" && alerts.length > 1 && (
          <Button small className="ml-auto" aria-expanded={unfolded} onClick={() => setUnfolded(!unfolded)}>
            {unfolded ? t("fold") : t("unfold", { count: open?.urgent ?? alerts.length })}
          </Button>
        )}
      </div>
      <FailureNotice failure={list.error} />
      <div
        className={clsx(
          "relative grid grid-cols-1 gap-2",
          !folded && "max-h-[40dvh] overflow-y-auto",
          !first && "-mt-2",
        )}
      >
        <ul aria-live="polite" className="grid grid-cols-1 gap-2">
          {(folded && first ? [first] : alerts).map((alert) => (
            <AlertItem key={alert.id} alert={alert} />
          ))}
        </ul>
        {!folded && <More list={list} />}
      </div>
    </section>
  );
}
