"use client";

import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { useState } from "react";
import { api } from "@/components/api/trpc";
import { Dialog } from "@/components/ui/dialog";
import { Checkbox, TextField } from "@/components/ui/field";
import { Form } from "@/components/ui/form";
import { nextLabel } from "@/domain/labels";
import type { DocumentDetail, FileDetail, Revision } from "../document-detail";
import { UploadActions, UploadLine } from "./upload-list";
import { useUploads } from "./use-uploads";

const ways = ["replace", "revise", "both"] as const;
const same = (a: string, b: string): boolean => a.trim().toLowerCase() === b.trim().toLowerCase();

/** Adds files to the revision `into`, or without one opens a new revision with them. */
export function AddFiles(props: {
  files: File[];
  document: DocumentDetail;
  into?: Revision;
  onClose(): void;
}): ReactNode {
  const t = useTranslations("documents");
  // As it was when the dialog opened, before any of these files was in it.
  const [{ id: documentId, revisions }] = useState(props.document);
  const standing = revisions.filter(({ withdrawn }) => !withdrawn);
  const last = standing.at(-1);
  const proposed = last ? nextLabel(last.label) : "0";
  const [into, setInto] = useState(props.into);
  const [label, setLabel] = useState(into?.label ?? proposed);
  const [way, setWay] = useState<(typeof ways)[number]>();
  const target = standing.find((revision) => same(revision.label, label));
  const namesakesOf = (file: File): FileDetail[] =>
    target?.files.filter(({ name, withdrawn }) => !withdrawn && same(name, file.name.normalize())) ?? [];

  const uploads = useUploads(props.files, async ({ file }, { id }) => {
    if (target?.files.some((earlier) => earlier.id === id)) return t("alreadyIn", { label: target.label });
    for (const earlier of way === "replace" ? namesakesOf(file) : [])
      await api.files.withdraw.mutate({ id: earlier.id, reason: t("replacedReason") });
    return undefined;
  });
  const clash = target && !target.superseded && uploads.items.find(({ file }) => namesakesOf(file).length > 0);

  function choose(chosen: (typeof ways)[number]): void {
    setWay(chosen === "revise" ? undefined : chosen);
    if (chosen !== "revise") return;
    setInto(undefined);
    setLabel(proposed);
  }

  return (
    <Dialog
      title={into ? t("addTo", { label: into.label }) : t("newRevision")}
      unsaved={!uploads.finished}
      onClose={uploads.busy ? undefined : props.onClose}
    >
      <Form
        onSubmit={(values) =>
          uploads.start(async () => ({ documentId, revision: label, draft: target?.draft ?? values.checked("draft") }))
        }
      >
        {!uploads.finished && !into && (
          <TextField
            name="revision"
            label={t("revision")}
            hint={target && t(target.superseded ? "labelSuperseded" : "labelExists", { label: target.label })}
            value={label}
            onChange={(event) => setLabel(event.target.value)}
            maxLength={20}
            required
          />
        )}
        {!uploads.finished && !target && <Checkbox name="draft" label={t("asDraft")} hint={t("asDraftHint")} />}
        {!uploads.finished && clash && (
          <fieldset className="grid gap-1">
            <legend className="wrap-anywhere mb-1 font-medium">
              {t("namesake", { name: clash.file.name, label: target.label })}
            </legend>
            {ways.map((each) => (
              <Checkbox
                key={each}
                type="radio"
                name="way"
                label={t(`ways.${each}`)}
                checked={way === each}
                onChange={() => choose(each)}
                required
              />
            ))}
          </fieldset>
        )}
        <div className="max-h-[40vh] divide-y overflow-y-auto rounded-lg border *:px-3 *:py-1.5">
          {uploads.items.map((upload) => (
            <UploadLine key={upload.key} uploads={uploads} upload={upload} />
          ))}
        </div>
        <UploadActions uploads={uploads} onClose={props.onClose} />
      </Form>
    </Dialog>
  );
}
