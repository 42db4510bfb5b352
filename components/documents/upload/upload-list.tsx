"use client";

import { CircleCheck, X } from "lucide-react";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { Button } from "@/components/ui/button";
import { DialogActions } from "@/components/ui/dialog";
import { Submit } from "@/components/ui/form";
import { formatSize } from "@/components/ui/formatted";
import type { Upload, Uploads } from "./use-uploads";

/** A file with its progress. */
export function UploadLine({ uploads, upload }: { uploads: Uploads; upload: Upload }): ReactNode {
  const t = useTranslations("documents");
  const { file, state, note, error } = upload;
  return (
    <div>
      <div className="flex min-h-7 items-center gap-2">
        <span className="min-w-0 flex-1 truncate">{file.name}</span>
        <span className="text-muted text-xs">{formatSize(file.size)}</span>
        {state === "stored" && !note && (
          <CircleCheck role="img" aria-label={t("stored")} className="size-4 text-success" />
        )}
        {!uploads.busy && state !== "stored" && uploads.items.length > 1 && (
          <Button
            look="quiet"
            small
            aria-label={t("leaveOut", { name: file.name })}
            onClick={() => uploads.remove(upload)}
          >
            <X />
          </Button>
        )}
      </div>
      {state === "sending" && <progress aria-label={file.name} value={upload.share} className="progress" />}
      {note && <p className="text-warning text-xs">{note}</p>}
      {error && (
        <p role="alert" className="text-danger text-xs">
          {error}
        </p>
      )}
    </div>
  );
}

/** The buttons that start, retry and end the lot. */
export function UploadActions({
  uploads,
  summary,
  waiting,
  onClose,
}: {
  uploads: Uploads;
  waiting?: boolean;
  summary?: string;
  onClose(): void;
}): ReactNode {
  const t = useTranslations();
  const { items, busy, finished } = uploads;
  const stored = items.filter(({ state, note }) => state === "stored" && !note).length;
  const retrying = !busy && items.some((upload) => upload.state === "failed");
  return (
    <DialogActions>
      <p role="status" className="mr-auto self-center text-muted">
        {busy || finished || stored > 0 ? t("documents.storedCount", { stored, count: items.length }) : summary}
      </p>
      <Button look={finished ? "primary" : "plain"} onClick={onClose}>
        {t(finished ? "common.done" : "common.cancel")}
      </Button>
      {!finished && (
        <Submit disabled={waiting}>
          {retrying ? t("documents.retry") : t("documents.uploadCount", { count: items.length })}
        </Submit>
      )}
    </DialogActions>
  );
}
