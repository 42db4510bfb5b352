"use client";

import { useQuery } from "@tanstack/react-query";
import { useParams, useRouter } from "next/navigation";
import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { flushSync } from "react-dom";
import { Audience } from "@/components/access/audience";
import { trpc } from "@/components/api/trpc";
import { useViewer } from "@/components/shell/viewer";
import { Send, startFrom } from "@/components/transmittals/compose";
import { Day } from "@/components/ui/formatted";
import { Badge, Notice } from "@/components/ui/notice";
import { Facts, Page } from "@/components/ui/page";
import { PendingPage } from "@/components/ui/pending-page";
import { Carriers } from "./carriers";
import { isChangeable } from "./document-detail";
import { DocumentFiles } from "./document-files";
import { EditDocument } from "./edit-document";
import { History } from "./history";
import { Originator } from "./originator";
import { Tags } from "./tags";
import { TrashActions } from "./trash-actions";
import { AddFiles } from "./upload/add-files";
import { FilePicker } from "./upload/file-picker";

function ShownDocument({ onPurged }: { onPurged(): void }): ReactNode {
  const t = useTranslations();
  const { organization } = useViewer();
  const { id } = useParams<{ id: string }>();
  // Each fetch is a view in the audit log, and returning to the tab is not one.
  const { data: document, error } = useQuery(
    trpc.documents.get.queryOptions({ id }, { refetchOnWindowFocus: false, refetchOnReconnect: false }),
  );
  if (error || !document) return <PendingPage title={t("titles.document")} failure={error} />;

  const add = isChangeable(document) && (
    <>
      <EditDocument document={document} />
      <FilePicker main label={t("documents.newRevision")}>
        {(files, close) => <AddFiles files={files} document={document} onClose={close} />}
      </FilePicker>
    </>
  );
  const number = (
    <>
      {document.number} {document.internal && <Badge tone="warning">{t("documents.internal")}</Badge>}{" "}
      <Tags tags={document.tags} />
    </>
  );
  const actions = (
    <>
      {document.permissions.includes("document.delete") && !document.archived && (
        <TrashActions document={document} onPurged={onPurged} />
      )}
      {document.sendable && document.revision && (
        <Send label={t("transmittals.send")} start={startFrom([document], organization)} />
      )}
      {add}
    </>
  );
  return (
    <Page tab={`${document.number} ${document.title}`} title={document.title} description={number} actions={actions}>
      {document.trashedAt && <Notice tone="warning">{t("documents.inTrash")}</Notice>}
      <Facts
        facts={[
          [t("common.project"), document.project],
          [t("common.contract"), document.contract],
          [t("documents.originator"), <Originator key="from" document={document} />],
          [t("documents.recipients"), document.recipients.join(", ")],
          [t("documents.type"), document.type],
          [t("documents.date"), document.date && <Day key="date" value={document.date} />],
        ]}
      />
      <DocumentFiles document={document} />
      <Carriers document={document} />
      <Audience documentId={id} />
      <History document={document} />
    </Page>
  );
}

export function DocumentPage(): ReactNode {
  const t = useTranslations("titles");
  const router = useRouter();
  const [purged, setPurged] = useState(false);
  function leave(): void {
    // At once, or the page would ask for the purged document again, and each refusal is audited.
    flushSync(() => setPurged(true));
    router.replace("/documents?trash=1");
  }
  return purged ? <PendingPage title={t("document")} failure={null} /> : <ShownDocument onPurged={leave} />;
}
