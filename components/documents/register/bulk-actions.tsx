"use client";

import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { useState } from "react";
import type { Inputs, Outputs } from "@/components/api/trpc";
import { api } from "@/components/api/trpc";
import { codesIn, OrganizationsField } from "@/components/projects/fields";
import { useViewer } from "@/components/shell/viewer";
import { Send, startFrom } from "@/components/transmittals/compose";
import { Action } from "@/components/ui/action";
import { Dialog } from "@/components/ui/dialog";
import { Notice } from "@/components/ui/notice";
import { Table } from "@/components/ui/table";
import { MOST_ITEMS } from "@/domain/transmittals";
import { TagsField, TypeField, tagsIn } from "../suggested-fields";
import type { Listed } from "./columns";
import type { Selection } from "./selection";

type Outcome = Outputs["documents"]["updateMany"];
type Report = { changed: number; refused: { number: string; message: string; id: string }[] };

/** Few enough for one request to stay short. */
const AT_ONCE = 100;
/** Past this, a slip would be too much to undo by hand, and the wait too long. */
const MOST = 5000;

async function inParts(selection: Selection, change: (ids: string[]) => Promise<Outcome>): Promise<Report> {
  const documents = await selection.resolve();
  const report: Report = { changed: 0, refused: [] };
  for (let start = 0; start < documents.length; start += AT_ONCE) {
    const part = documents.slice(start, start + AT_ONCE);
    const { changed, refused } = await change(part.map(({ id }) => id));
    report.changed += changed.length;
    report.refused.push(
      ...refused.map((each) => ({ ...each, number: part.find(({ id }) => id === each.id)?.number ?? "" })),
    );
  }
  return report;
}

function Reported({ report: { changed, refused } }: { report: Report }): ReactNode {
  const t = useTranslations("documents");
  return (
    <>
      <Notice tone={refused.length > 0 ? "warning" : "success"}>
        {t("bulkDone", { changed, refused: refused.length })}
      </Notice>
      {refused.length > 0 && (
        <Table
          label={t("refused")}
          rows={refused}
          keyOf={({ id }) => id}
          empty=""
          columns={[
            { header: t("number"), cell: ({ number }) => number },
            { header: t("reason"), cell: ({ message }) => message },
          ]}
        />
      )}
    </>
  );
}

/** What can be done to the selected rows. Each is judged alone, and those that are refused are listed. */
export function BulkActions({ selection, count }: { selection: Selection; count: number }): ReactNode {
  const t = useTranslations("documents");
  const sendLabel = useTranslations("transmittals")("sendSelected", { count });
  const viewer = useViewer();
  // The report outlives the selection, which a change can empty.
  const [report, setReport] = useState<Report>();
  const shared = { description: t("selectedCount", { count }), small: true };
  const update = (changes: Omit<Inputs["documents"]["updateMany"], "ids">): Promise<void> =>
    inParts(selection, (ids) => api.documents.updateMany.mutate({ ids, ...changes })).then(setReport);
  const offered = count > 0 && count <= MOST;
  return (
    <>
      {count > MOST && <span className="text-warning">{t("tooManySelected", { limit: MOST })}</span>}
      {offered && viewer.can("document.edit") && (
        <>
          <Action
            {...shared}
            label={t("tag")}
            confirm={t("apply")}
            run={({ text }) => update({ addTags: tagsIn(text("addTags")), removeTags: tagsIn(text("removeTags")) })}
          >
            <TagsField name="addTags" label={t("addTags")} />
            <TagsField name="removeTags" label={t("removeTags")} />
          </Action>
          <Action
            {...shared}
            label={t("setType")}
            confirm={t("apply")}
            run={({ optional }) => update({ type: optional("type") })}
          >
            <TypeField />
          </Action>
          <Action
            {...shared}
            label={t("address")}
            confirm={t("apply")}
            run={(values) => update({ addRecipients: codesIn(values, "addRecipients") })}
          >
            <OrganizationsField name="addRecipients" label={t("addRecipients")} />
          </Action>
        </>
      )}
      {offered && count <= MOST_ITEMS && viewer.can("document.send") && (
        <Send
          small
          label={sendLabel}
          start={async () => startFrom((await selection.resolve()) as [Listed], viewer.organization)}
        />
      )}
      {offered && viewer.can("document.delete") && (
        <Action
          {...shared}
          label={t("toTrash")}
          run={() => inParts(selection, (ids) => api.documents.trashMany.mutate({ ids })).then(setReport)}
        />
      )}
      {report && (
        <Dialog title={t("outcome")} onClose={() => setReport(undefined)}>
          <Reported report={report} />
        </Dialog>
      )}
    </>
  );
}
