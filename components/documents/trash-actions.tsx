"use client";

import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { api } from "@/components/api/trpc";
import { Action } from "@/components/ui/action";
import { Badge } from "@/components/ui/notice";
import type { DocumentDetail } from "./document-detail";

export function TrashActions(props: { document: DocumentDetail; onPurged(): void }): ReactNode {
  const { id, number, trashedAt, onHold } = props.document;
  const t = useTranslations("documents");
  const isSent = props.document.revisions.some(({ files }) => files.some(({ sent }) => sent));
  if (!trashedAt) {
    return (
      <Action
        key="trash"
        label={t("toTrash")}
        description={t("toTrashHint", { number })}
        run={() => api.documents.trash.mutate({ id })}
      />
    );
  }
  return (
    <>
      {onHold || isSent ? (
        <Badge>{t(onHold ? "onHold" : "sentAndFixed")}</Badge>
      ) : (
        <Action
          look="danger"
          label={t("purge")}
          description={t("purgeHint", { number })}
          run={() => api.documents.purge.mutate({ id }).then(props.onPurged)}
        />
      )}
      <Action
        look="primary"
        label={t("restore")}
        description={t("restoreHint", { number })}
        run={() => api.documents.restore.mutate({ id })}
      />
    </>
  );
}
