"use client";

import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { api, reloadData } from "@/components/api/trpc";
import { Action } from "@/components/ui/action";
import { TextField } from "@/components/ui/field";
import type { DocumentDetail } from "./document-detail";
import { FilingFields, filingOf } from "./document-fields";

function Fields(props: { document: DocumentDetail }): ReactNode {
  const t = useTranslations("documents");
  // As it was when the dialog opened: a newer version must not be sent with the older text.
  const [document] = useState(props.document);
  return (
    <>
      <input type="hidden" name="version" value={document.version} />
      <div className="grid gap-3 sm:grid-cols-[1fr_2fr]">
        <TextField name="number" label={t("number")} defaultValue={document.number} required />
        <TextField name="title" label={t("title")} defaultValue={document.title} required />
      </div>
      <FilingFields start={document} />
    </>
  );
}

export function EditDocument({ document }: { document: DocumentDetail }): ReactNode {
  const t = useTranslations("common");
  return (
    <Action
      wide
      label={t("edit")}
      confirm={t("save")}
      run={(values) =>
        api.documents.update
          .mutate({
            ...filingOf(values),
            id: document.id,
            version: Number(values.text("version")),
            number: values.text("number"),
            title: values.text("title"),
          })
          .catch((error) => {
            if (error.data?.reason === "STALE_EDIT") reloadData();
            throw error;
          })
      }
    >
      <Fields document={document} />
    </Action>
  );
}
