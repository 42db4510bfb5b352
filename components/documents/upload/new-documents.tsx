"use client";

import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { useState } from "react";
import { api } from "@/components/api/trpc";
import { Dialog } from "@/components/ui/dialog";
import { Checkbox } from "@/components/ui/field";
import { Form, type Values } from "@/components/ui/form";
import { FilingFields, filingOf } from "../document-fields";
import { NextNumber } from "./next-number";
import { UploadList } from "./upload-list";
import { type Upload, useUploads } from "./use-uploads";

/** Each file becomes a document, numbered and titled after its name until someone types better. */
export function NewDocuments(props: {
  files: File[];
  place: { project?: string; contract?: string };
  onClose(): void;
}): ReactNode {
  const t = useTranslations("documents");
  const uploads = useUploads(props.files);

  const [numbering, setNumbering] = useState(false);
  const submit = (values: Values): Promise<void> =>
    uploads.start(async ({ key, file, destination }) => {
      if (destination) return { ...destination, draft: values.checked("draft") };
      // A stray Thumbs.db would otherwise leave an empty document, which an Editor cannot delete.
      await api.documents.checkFileName.query({ name: file.name });
      const { id } = await api.documents.create.mutate({
        ...filingOf(values),
        number: numbering ? undefined : values.text(`number-${key}`),
        title: values.text(`title-${key}`),
      });
      return { documentId: id, draft: values.checked("draft") };
    });

  function fieldsOf({ key, file, destination }: Upload): ReactNode {
    const stem = file.name.replace(/(.)\.[^.]+$/, "$1");
    const shared = { className: "control", required: true, disabled: Boolean(destination) };
    return (
      <div className="grid gap-2 text-muted text-xs sm:grid-cols-[2fr_3fr] [&_input]:text-ink sm:[&_input]:text-sm">
        <label>
          {t("number")}
          <input
            {...shared}
            name={`number-${key}`}
            defaultValue={stem.slice(0, 120)}
            disabled={shared.disabled || numbering}
          />
        </label>
        <label>
          {t("title")}
          <input {...shared} name={`title-${key}`} defaultValue={stem.replaceAll("_", " ")} />
        </label>
      </div>
    );
  }

  return (
    <Dialog wide title={t("new")} onClose={uploads.busy ? undefined : props.onClose}>
      <Form onSubmit={submit}>
        {!uploads.finished && <FilingFields start={props.place} />}
        {!uploads.finished && <NextNumber checked={numbering} onChange={setNumbering} />}
        {!uploads.finished && <Checkbox name="draft" label={t("asDraft")} hint={t("asDraftHint")} />}
        <UploadList uploads={uploads} fieldsOf={fieldsOf} onClose={props.onClose} />
      </Form>
    </Dialog>
  );
}
