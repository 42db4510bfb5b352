"use client";

import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { useRef, useState } from "react";
import { api } from "@/components/api/trpc";
import { Dialog } from "@/components/ui/dialog";
import { FailureNotice } from "@/components/ui/failure-notice";
import { Checkbox } from "@/components/ui/field";
import type { Values } from "@/components/ui/form";
import { Form } from "@/components/ui/form";
import { HEAD_BYTES } from "@/domain/files/formats";
import { FilingFields, filingOf } from "../document-fields";
import { FilingGrid } from "./filing-grid";
import { NextNumber } from "./next-number";
import type { Edits, Row } from "./plan-filing";
import { byDocument, documentOf, numbersToAsk, planRows } from "./plan-filing";
import type { Destination } from "./send-file";
import { UploadActions } from "./upload-list";
import { useKnown } from "./use-known";
import type { Upload } from "./use-uploads";
import { useUploads } from "./use-uploads";

/** A file that the server would refuse must not leave an empty document behind, which an Editor cannot delete. */
async function checkFile(file: File): Promise<void> {
  const bytes = new Uint8Array(await file.slice(0, HEAD_BYTES).arrayBuffer());
  await api.documents.checkFile.mutate({
    name: file.name,
    head: btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join("")),
  });
}

/** Proposes a number, a revision and a title from each file's name, and shows what will happen before it does. */
export function NewDocuments(props: {
  files: File[];
  place: { project?: string; contract?: string };
  onClose(): void;
}): ReactNode {
  const t = useTranslations("documents");
  const [files] = useState(() => props.files.toSorted((a, b) => a.name.localeCompare(b.name, "en", { numeric: true })));
  const uploads = useUploads(files, noteRepeat);
  const [edits, setEdits] = useState<Edits>({});
  const [numbering, setNumbering] = useState(false);
  const [project, setProject] = useState<string>();
  const known = useKnown(project, numbersToAsk(uploads.items, edits));
  const rows = planRows(uploads.items, edits, known.data, t("photos"));
  const sequences = byDocument(rows);
  const creates = sequences.filter(([first]) => !first?.known).length;
  /** By the row that created each, with the form as it was then, so that a second try creates no second document. */
  const created = useRef(new Map<string, { id: string; values: Values }>()).current;

  async function noteRepeat(_: Upload, { id }: { id: string }): Promise<string | undefined> {
    const holder = known.data
      .flatMap(({ revisions }) => revisions)
      .find((revision) => revision.files.some((file) => file.id === id));
    return holder && t("alreadyIn", { label: holder.label });
  }

  async function documentFor(row: Row, values: Values, file: File): Promise<string> {
    const filing = filingOf(values);
    if (row.known) {
      if (filing.internal && !row.known.internal)
        throw Object.assign(new Error(t("notInternal")), { data: { reason: "INVALID_INPUT" } });
      return row.known.id;
    }
    const creator = rows.find((each) => documentOf(each) === documentOf(row) && created.has(each.key)) ?? row;
    const described = { ...filing, number: numbering ? undefined : creator.number, title: creator.title };
    const earlier = created.get(creator.key);
    if (!earlier) await checkFile(file);
    const { id } = earlier ?? (await api.documents.create.mutate(described));
    // Whoever corrects the recipients before trying again must not have the file go to the old ones.
    if (earlier && earlier.values !== values) {
      const { version } = await api.documents.get.query({ id });
      await api.documents.update.mutate({ ...described, id, version });
    }
    created.set(creator.key, { id, values });
    return id;
  }

  async function prepare(values: Values, upload: Upload): Promise<Destination> {
    const row = rows.find((each) => each.uploads.includes(upload)) as Row;
    return {
      documentId: await documentFor(row, values, upload.file),
      revision: row.revision,
      draft: values.checked("draft"),
    };
  }

  return (
    <Dialog wide title={t("new")} unsaved={!uploads.finished} onClose={uploads.busy ? undefined : props.onClose}>
      <Form
        onSubmit={(values) =>
          uploads.start(
            (upload) => prepare(values, upload),
            sequences.map((own) => own.map((row) => row.uploads)),
          )
        }
      >
        <FailureNotice failure={known.error} />
        <FilingGrid
          uploads={uploads}
          rows={rows}
          numbering={numbering}
          onEdit={({ key }, changes) => setEdits({ ...edits, [key]: { ...edits[key], ...changes } })}
        />
        {!uploads.finished && (
          <>
            {creates < sequences.length && <p className="text-muted">{t("onlyForNew")}</p>}
            <FilingFields start={props.place} onlyProject={creates === 0} onProject={setProject} />
            {creates > 0 && <NextNumber checked={numbering} onChange={setNumbering} />}
            <Checkbox name="draft" label={t("asDraft")} hint={t("asDraftHint")} />
          </>
        )}
        <UploadActions
          uploads={uploads}
          waiting={known.isLoading || Boolean(known.error)}
          summary={t("willDo", { creates, revises: rows.length - creates })}
          onClose={props.onClose}
        />
      </Form>
    </Dialog>
  );
}
