"use client";

import { skipToken, useQuery } from "@tanstack/react-query";
import { X } from "lucide-react";
import { useRouter } from "next/navigation";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { useRef, useState } from "react";
import type { Outputs } from "@/components/api/trpc";
import { api, reloadData, trpc } from "@/components/api/trpc";
import { openOptionsOf, useContracts, useProjects } from "@/components/places/choices";
import { codesIn, OrganizationsField } from "@/components/projects/fields";
import { useViewer } from "@/components/shell/viewer";
import type { ButtonLook } from "@/components/ui/button";
import { Button } from "@/components/ui/button";
import { Dialog, DialogActions } from "@/components/ui/dialog";
import { useFailureText } from "@/components/ui/failure-notice";
import { SelectField, TextArea, TextField } from "@/components/ui/field";
import type { Values } from "@/components/ui/form";
import { Form, FormFailure, Submit, useFormValues, useFormWait } from "@/components/ui/form";
import { Badge, Notice } from "@/components/ui/notice";
import type { Purpose } from "@/domain/transmittals";
import { purposes } from "@/domain/transmittals";
import type { Detail } from "./words";

export interface ComposedItem {
  documentId: string;
  number: string;
  title: string;
  revision: string | null;
}

/** What the form begins with. With an `id` it edits that draft. */
export interface Start
  extends Partial<
    Pick<Detail, "id" | "contract" | "subject" | "purpose" | "to" | "cc" | "remarks" | "respondBy" | "inReplyTo">
  > {
  project: string;
  items: readonly ComposedItem[];
}

function Readers(): ReactNode {
  const t = useTranslations("transmittals");
  const describe = useFailureText();
  const values = useFormValues();
  const recipients = values ? [...codesIn(values, "to"), ...codesIn(values, "cc")] : [];
  const asked =
    values && recipients.length > 0
      ? { project: values.text("project"), contract: values.optional("contract"), recipients }
      : skipToken;
  const { data, error } = useQuery(trpc.transmittals.audience.queryOptions(asked));
  if (error) return <Notice tone="warning">{describe(error)}</Notice>;
  return data?.map((count) => (
    <Notice key={count.organization} tone={count.people > 0 ? "neutral" : "warning"}>
      {t(count.people === 0 ? "noReader" : count.responders === 0 ? "noResponder" : "readers", count)}
    </Notice>
  ));
}

function PlaceFields({ start }: { start: Start }): ReactNode {
  const t = useTranslations();
  const [project, setProject] = useState(start.project);
  const kept = project === start.project && start.contract ? [start.contract] : [];
  return (
    <>
      <SelectField
        name="project"
        label={t("common.project")}
        options={openOptionsOf(useProjects(), [start.project])}
        value={project}
        onChange={({ target }) => setProject(target.value)}
      />
      <SelectField
        key={project}
        name="contract"
        label={t("common.contract")}
        options={openOptionsOf(useContracts(project), kept)}
        blank={t("documents.noContract")}
        defaultValue={kept[0] ?? ""}
      />
    </>
  );
}

function InReplyTo({ chosen }: { chosen: string | null | undefined }): ReactNode {
  const t = useTranslations("transmittals");
  const { data, isPending } = useQuery(trpc.transmittals.list.queryOptions({ box: "in", limit: 100 }));
  useFormWait(isPending);
  const options = (data?.items ?? []).map(({ id, number, subject }) => ({
    value: id,
    label: `${number} · ${subject}`,
  }));
  if (chosen && !options.some(({ value }) => value === chosen)) options.push({ value: chosen, label: t("inReplyTo") });
  return (
    options.length > 0 && (
      <SelectField
        name="inReplyTo"
        label={t("answering")}
        options={options}
        blank={t("answeringNone")}
        defaultValue={chosen ?? ""}
      />
    )
  );
}

function Compose({ start, onClose }: { start: Start; onClose(): void }): ReactNode {
  const t = useTranslations();
  const router = useRouter();
  const own = useViewer().organization;
  const [items, setItems] = useState(start.items);
  // Kept from the first save, so that sending again after a refusal leaves no second draft.
  const id = useRef(start.id);
  const issuing = useRef(true);

  async function submit(values: Values): Promise<void> {
    const fields = {
      project: values.text("project"),
      contract: values.optional("contract"),
      subject: values.text("subject"),
      purpose: values.text("purpose") as Purpose,
      to: codesIn(values, "to"),
      cc: codesIn(values, "cc"),
      remarks: values.optional("remarks"),
      respondBy: values.optional("respondBy"),
      inReplyTo: values.optional("inReplyTo"),
      items: items.map(({ documentId, revision }) => ({ documentId, revision: revision ?? undefined })),
    };
    if (id.current) await api.transmittals.update.mutate({ id: id.current, ...fields });
    else id.current = (await api.transmittals.create.mutate(fields)).id;
    if (issuing.current) await api.transmittals.issue.mutate({ id: id.current });
    if (start.id) await reloadData();
    else router.push(`/transmittals/${id.current}`);
    onClose();
  }

  return (
    <Dialog wide title={t("transmittals.new")} description={t("transmittals.newHint")} onClose={onClose}>
      <Form onSubmit={submit}>
        <TextField
          name="subject"
          label={t("transmittals.subject")}
          defaultValue={start.subject ?? (items.length === 1 ? items[0]?.title : "")}
          required
        />
        <div className="grid grid-cols-2 gap-3 sm:grid-cols-4">
          <PlaceFields start={start} />
          <SelectField
            name="purpose"
            label={t("transmittals.purpose")}
            options={purposes.map((value) => ({ value, label: t(`transmittals.purposes.${value}`) }))}
            defaultValue={start.purpose}
          />
          <TextField
            name="respondBy"
            type="date"
            label={t("transmittals.respondBy")}
            defaultValue={start.respondBy ?? ""}
          />
        </div>
        <OrganizationsField name="to" label={t("documents.recipients")} chosen={start.to} except={own} />
        <OrganizationsField name="cc" label={t("transmittals.cc")} chosen={start.cc} except={own} />
        <Readers />
        <InReplyTo chosen={start.inReplyTo} />
        <TextArea
          name="remarks"
          label={t("transmittals.remarks")}
          defaultValue={start.remarks ?? ""}
          maxLength={4000}
        />
        <fieldset className="min-w-0">
          <legend className="mb-1 font-medium">{t("transmittals.itemCount", { count: items.length })}</legend>
          <ul className="max-h-48 divide-y overflow-y-auto rounded-lg border">
            {items.map((item) => (
              <li key={item.documentId} className="flex items-center gap-2 py-1 pr-1 pl-3">
                <span className="wrap-anywhere min-w-0 flex-1">
                  <span className="font-medium">{item.number}</span> <span className="text-muted">{item.title}</span>
                </span>
                <Badge>
                  {item.revision ? t("documents.revisionNamed", { label: item.revision }) : t("documents.draft")}
                </Badge>
                <Button
                  look="quiet"
                  small
                  disabled={items.length === 1}
                  aria-label={t("transmittals.leaveOut", { number: item.number })}
                  onClick={() => setItems(items.filter((each) => each !== item))}
                >
                  <X />
                </Button>
              </li>
            ))}
          </ul>
        </fieldset>
        <FormFailure />
        <DialogActions>
          <Button onClick={onClose}>{t("common.cancel")}</Button>
          {/* First, so that Enter in a field saves and never sends. */}
          <Submit
            look="plain"
            onClick={() => {
              issuing.current = false;
            }}
          >
            {t("transmittals.saveDraft")}
          </Submit>
          <Submit
            onClick={() => {
              issuing.current = true;
            }}
          >
            {t("transmittals.issue")}
          </Submit>
        </DialogActions>
      </Form>
    </Dialog>
  );
}

/** A button that opens the form. */
export function Send({
  label,
  start,
  ...look
}: { label: string; start: Start | (() => Promise<Start>) } & ButtonLook): ReactNode {
  const [opened, setOpened] = useState<Start>();
  return (
    <>
      <Button {...look} onClick={async () => setOpened(typeof start === "function" ? await start() : start)}>
        {label}
      </Button>
      {opened && <Compose start={opened} onClose={() => setOpened(undefined)} />}
    </>
  );
}

type Sendable = Pick<
  Outputs["documents"]["get"],
  "id" | "project" | "contract" | "number" | "title" | "revision" | "recipients"
>;

/** Proposes the place and the recipients that the documents have in common. */
export function startFrom(documents: readonly [Sendable, ...Sendable[]], own: string | null): Start {
  const [first] = documents;
  return {
    project: first.project,
    contract: documents.every(({ contract }) => contract === first.contract) ? first.contract : null,
    to: first.recipients.filter(
      (code) => code !== own && documents.every(({ recipients }) => recipients.includes(code)),
    ),
    items: documents.map(({ id, number, title, revision }) => ({ documentId: id, number, title, revision })),
  };
}
