"use client";

import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { api } from "@/components/api/trpc";
import { useViewer } from "@/components/shell/viewer";
import { Send, startFrom } from "@/components/transmittals/compose";
import { Action } from "@/components/ui/action";
import { TextField } from "@/components/ui/field";
import { ReasonField } from "@/components/ui/reason-field";
import type { DocumentDetail, FileDetail, Revision } from "./document-detail";
import { AddFiles } from "./upload/add-files";
import { FilePicker } from "./upload/file-picker";

export function WithdrawFile({ file: { id, name } }: { file: FileDetail }): ReactNode {
  const t = useTranslations("documents");
  return (
    <Action
      small
      look="quiet"
      label={t("withdrawFile")}
      description={t("withdrawFileHint", { name })}
      run={({ text }) => api.files.withdraw.mutate({ id, reason: text("reason") })}
    >
      <ReasonField />
    </Action>
  );
}

export function ReplaceName({ file: { id } }: { file: FileDetail }): ReactNode {
  const t = useTranslations("documents");
  return (
    <Action
      small
      label={t("replaceName")}
      description={t("replaceNameHint")}
      run={({ text }) => api.files.replaceName.mutate({ id, name: text("name") })}
    >
      <TextField name="name" label={t("nameOfFile")} maxLength={255} required />
    </Action>
  );
}

/** For a revision that stands, and a viewer who may change it. */
export function RevisionActions({ document, revision }: { document: DocumentDetail; revision: Revision }): ReactNode {
  const t = useTranslations("documents");
  const { label } = revision;
  const { organization } = useViewer();
  const isSent = revision.files.some(({ sent }) => sent);
  const named = { documentId: document.id, label };
  return (
    <div className="flex flex-wrap gap-1.5 border-t px-3 py-2">
      {revision.draft && (
        <Action
          small
          look="primary"
          label={t("release")}
          description={t("releaseHint", { label })}
          run={() => api.revisions.release.mutate(named)}
        />
      )}
      {!revision.superseded && (
        <FilePicker label={t("addFile")}>
          {(files, close) => <AddFiles files={files} document={document} into={revision} onClose={close} />}
        </FilePicker>
      )}
      {revision.draft && document.sendable && (
        <Send small label={t("releaseAndSend")} start={startFrom([{ ...document, revision: label }], organization)} />
      )}
      {isSent ? (
        <p className="self-center text-muted text-xs">{t("sentAndFixed")}</p>
      ) : (
        <>
          <Action
            small
            label={t("relabel")}
            run={({ text }) =>
              api.revisions.relabel.mutate({ ...named, newLabel: text("newLabel"), reason: text("reason") })
            }
          >
            <TextField name="newLabel" label={t("newLabel")} defaultValue={label} maxLength={20} required />
            <ReasonField />
          </Action>
          <Action
            small
            look="danger"
            label={t("withdraw")}
            description={t("withdrawHint", { label })}
            run={({ text }) => api.revisions.withdraw.mutate({ ...named, reason: text("reason") })}
          >
            <ReasonField />
          </Action>
        </>
      )}
    </div>
  );
}
