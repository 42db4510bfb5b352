"use client";

import { useQuery } from "@tanstack/react-query";
import { FileCheck, FolderArchive, Printer } from "lucide-react";
import Link from "next/link";
import { useRouter } from "next/navigation";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { useEffect, useState } from "react";
import { flushSync } from "react-dom";
import { trpc } from "@/components/api/trpc";
import { reloadInboxCounts } from "@/components/shell/use-inbox-counts";
import { useViewer } from "@/components/shell/viewer";
import { buttonClass } from "@/components/ui/button";
import { Time } from "@/components/ui/formatted";
import { Badge, Notice } from "@/components/ui/notice";
import { Page, Section } from "@/components/ui/page";
import { PendingPage } from "@/components/ui/pending-page";
import { Table } from "@/components/ui/table";
import { TextLink } from "@/components/ui/text-link";
import { DraftActions, IssuedActions, Recall } from "./actions";
import { ItemCard } from "./item-card";
import { TransmittalFacts } from "./transmittal-facts";
import { useTransmittal } from "./use-transmittal";
import type { Detail, Recipient } from "./words";
import { Progress } from "./words";

function Recipients({ transmittal: { id, recipients, may } }: { transmittal: Detail }): ReactNode {
  const t = useTranslations("transmittals");
  const moment = (value: string | null): ReactNode => (value ? <Time value={value} /> : "–");
  return (
    <Section title={t("recipients")}>
      <Table<Detail["recipients"][number]>
        label={t("recipients")}
        rows={recipients}
        keyOf={({ organization }) => organization}
        empty=""
        columns={[
          {
            header: t("recipient"),
            cell: (recipient) => (
              <>
                {recipient.organization} {recipient.role === "cc" && `(${t("cc")})`} <Progress recipient={recipient} />
                {recipient.recalledBecause && <p className="wrap-anywhere text-xs">{recipient.recalledBecause}</p>}
              </>
            ),
          },
          { header: t("progress.opened"), cell: ({ firstOpenedAt }) => moment(firstOpenedAt) },
          {
            header: t("progress.acknowledged"),
            cell: ({ acknowledgedAt, acknowledgedBy }) => (
              <>
                {moment(acknowledgedAt)} <span className="block text-muted text-xs">{acknowledgedBy}</span>
              </>
            ),
          },
          ...(may.recall
            ? [
                {
                  header: t("recall"),
                  actions: true,
                  cell: ({ organization, recalledAt }: Recipient) =>
                    !recalledAt && <Recall id={id} organization={organization} />,
                },
              ]
            : []),
        ]}
      />
    </Section>
  );
}

function Proof({ transmittal: { id } }: { transmittal: Detail }): ReactNode {
  const t = useTranslations("transmittals");
  const { data: publicKey } = useQuery(trpc.transmittals.publicKey.queryOptions());
  const actions = (
    <>
      <Link className={buttonClass()} prefetch={false} href={`/transmittals/${id}/cover`}>
        <Printer />
        {t("coverSheet")}
      </Link>
      <a className={buttonClass()} href={`/api/transmittals/${id}/receipt`}>
        <FileCheck />
        {t("downloadReceipt")}
      </a>
    </>
  );
  return (
    <Section title={t("receipt")} description={t("receiptHint")} actions={actions}>
      <p className="wrap-anywhere text-muted text-xs">
        {t("publicKey")} <span className="select-all font-mono">{publicKey}</span>
      </p>
    </Section>
  );
}

function ShownTransmittal({ onDiscarded }: { onDiscarded(): void }): ReactNode {
  const t = useTranslations();
  const viewer = useViewer();
  const { data: transmittal, error } = useTransmittal();
  // Opening it has changed the menu's count.
  useEffect(() => void (transmittal && reloadInboxCounts()), [transmittal]);
  if (error || !transmittal) return <PendingPage title={t("titles.transmittal")} failure={error} />;

  const { id, state, items, inReplyTo } = transmittal;
  const own = transmittal.recipients.find(({ organization }) => organization === viewer.organization);
  const actions =
    state === "draft" ? (
      <DraftActions transmittal={transmittal} onDiscarded={onDiscarded} />
    ) : (
      <IssuedActions transmittal={transmittal} />
    );
  const zip = transmittal.may.download && (
    <a className={buttonClass()} href={`/api/transmittals/${id}/files`}>
      <FolderArchive />
      {t("transmittals.zip")}
    </a>
  );
  const number = (
    <>
      {transmittal.number ?? <Badge>{t("transmittals.draft")}</Badge>}{" "}
      {inReplyTo && (
        <p>
          <TextLink href={`/transmittals/${inReplyTo}`}>{t("transmittals.inReplyTo")}</TextLink>
        </p>
      )}
    </>
  );
  return (
    <Page
      tab={`${transmittal.number ?? t("transmittals.draft")} ${transmittal.subject}`}
      title={transmittal.subject}
      description={number}
      actions={actions}
    >
      {own?.recalledAt && <Notice tone="warning">{t("errors.RECALLED")}</Notice>}
      {own?.overdue && <Notice tone="warning">{t("transmittals.ourAnswerOverdue")}</Notice>}
      <TransmittalFacts transmittal={transmittal} />
      <Section title={t("transmittals.itemCount", { count: items.length })} actions={zip}>
        <ul className="divide-y rounded-lg border">
          {items.map((item) => (
            <ItemCard key={item.documentId} transmittal={transmittal} item={item} />
          ))}
        </ul>
      </Section>
      {state !== "draft" && (
        <>
          <Recipients transmittal={transmittal} />
          <Proof transmittal={transmittal} />
        </>
      )}
    </Page>
  );
}

export function TransmittalPage(): ReactNode {
  const t = useTranslations("titles");
  const router = useRouter();
  const [discarded, setDiscarded] = useState(false);
  function leave(): void {
    // At once, or the page would ask for the draft again, and each refusal is audited.
    flushSync(() => setDiscarded(true));
    router.replace("/transmittals?box=drafts");
  }
  return discarded ? <PendingPage title={t("transmittal")} failure={null} /> : <ShownTransmittal onDiscarded={leave} />;
}
