"use client";

import { CircleCheck, X } from "lucide-react";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { Button } from "@/components/ui/button";
import { DialogActions } from "@/components/ui/dialog";
import { Submit } from "@/components/ui/form";
import { formatSize } from "@/components/ui/formatted";
import type { Upload, Uploads } from "./use-uploads";

/** Each file with its progress, and the buttons that start, retry and end the lot. */
export function UploadList(props: {
  uploads: Uploads;
  onClose(): void;
  fieldsOf?(upload: Upload): ReactNode;
}): ReactNode {
  const t = useTranslations();
  const { items, busy, finished, remove } = props.uploads;
  const stored = items.filter(({ state, note }) => state === "stored" && !note).length;
  const retrying = !busy && items.some((upload) => upload.state === "failed");
  return (
    <>
      <ul className="max-h-[40vh] divide-y overflow-y-auto rounded-lg border empty:hidden">
        {items.map((upload) => (
          <li key={upload.key} className="grid grid-cols-1 gap-1.5 px-3 py-2">
            <div className="flex min-h-7 items-center gap-2">
              <span className="min-w-0 flex-1 truncate font-medium">{upload.file.name}</span>
              <span className="text-muted text-xs">{formatSize(upload.file.size)}</span>
              {upload.state === "stored" && !upload.note && (
                <CircleCheck role="img" aria-label={t("documents.stored")} className="size-4 text-success" />
              )}
              {!busy && upload.state !== "stored" && items.length > 1 && (
                <Button
                  look="quiet"
                  small
                  aria-label={t("documents.leaveOut", { name: upload.file.name })}
                  onClick={() => remove(upload)}
                >
                  <X />
                </Button>
              )}
            </div>
            {upload.state !== "stored" && props.fieldsOf?.(upload)}
            {upload.state === "sending" && (
              <progress aria-label={upload.file.name} value={upload.share} className="h-2 w-full accent-accent" />
            )}
            {upload.note && <p className="text-warning text-xs">{upload.note}</p>}
            {upload.error && (
              <p role="alert" className="text-danger text-xs">
                {upload.error}
              </p>
            )}
          </li>
        ))}
      </ul>
      <DialogActions>
        <p role="status" className="mr-auto self-center text-muted">
          {(busy || stored > 0) && t("documents.storedCount", { stored, count: items.length })}
        </p>
        <Button look={finished ? "primary" : "plain"} onClick={props.onClose}>
          {t(finished ? "common.done" : "common.cancel")}
        </Button>
        {!finished && (
          <Submit>{retrying ? t("documents.retry") : t("documents.uploadCount", { count: items.length })}</Submit>
        )}
      </DialogActions>
    </>
  );
}
