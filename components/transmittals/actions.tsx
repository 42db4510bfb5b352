"use client";

import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { api } from "@/components/api/trpc";
import { useViewer } from "@/components/shell/viewer";
import { Action } from "@/components/ui/action";
import { Checkbox, TextArea } from "@/components/ui/field";
import type { Values } from "@/components/ui/form";
import { ReasonField } from "@/components/ui/reason-field";
import { Send } from "./compose";
import type { Detail } from "./words";
import { useCodeName } from "./words";

export function AnswerAction({
  transmittal,
  item,
}: {
  transmittal: Detail;
  item?: Detail["items"][number];
}): ReactNode {
  const t = useTranslations();
  const nameOf = useCodeName();
  const { id, answerCodes } = transmittal;
  function run(values: Values): Promise<unknown> {
    const given = { id, code: values.text("code"), comment: values.optional("comment") };
    return item
      ? api.transmittals.answer.mutate({ ...given, documentId: item.documentId })
      : api.transmittals.answerRest.mutate(given);
  }
  return (
    <Action
      label={t(item ? "transmittals.answer" : "transmittals.answerRest")}
      title={item && `${t("transmittals.answer")}: ${item.number}`}
      description={t("transmittals.answerHint")}
      confirm={t("transmittals.sendAnswer")}
      run={run}
    >
      <fieldset>
        <legend className="font-medium">{t("transmittals.code")}</legend>
        {answerCodes.map((code) => (
          <div key={code} className="py-1">
            <Checkbox type="radio" name="code" value={code} label={nameOf(code)} required />
          </div>
        ))}
      </fieldset>
      <TextArea name="comment" label={t("transmittals.comment")} maxLength={2000} />
    </Action>
  );
}

export function Recall({ id, organization }: { id: string; organization: string }): ReactNode {
  const t = useTranslations("transmittals");
  return (
    <Action
      small
      look="danger"
      label={t("recall")}
      description={t("recallHint", { organization })}
      run={({ text }) => api.transmittals.recall.mutate({ id, organization, reason: text("reason") })}
    >
      <ReasonField />
    </Action>
  );
}

export function DraftActions({ transmittal, onDiscarded }: { transmittal: Detail; onDiscarded(): void }): ReactNode {
  const t = useTranslations();
  const { id } = transmittal;
  return (
    <>
      <Action
        look="danger"
        label={t("transmittals.discard")}
        run={() => api.transmittals.discard.mutate({ id }).then(onDiscarded)}
      />
      <Send label={t("common.edit")} start={transmittal} />
      <Action
        look="primary"
        label={t("transmittals.issue")}
        description={t("transmittals.newHint")}
        run={() => api.transmittals.issue.mutate({ id })}
      />
    </>
  );
}

export function IssuedActions({ transmittal }: { transmittal: Detail }): ReactNode {
  const t = useTranslations("transmittals");
  const viewer = useViewer();
  const { id, may, manifestHash, items, project, contract, subject } = transmittal;
  const own = transmittal.recipients.find(({ organization }) => organization === viewer.organization);
  return (
    <>
      {may.manage && (
        <Action
          look="danger"
          label={t("cancel")}
          description={t("cancelHint")}
          run={({ text }) => api.transmittals.cancel.mutate({ id, reason: text("reason") })}
        >
          <ReasonField />
        </Action>
      )}
      {own && may.download && viewer.can("document.send") && (
        <Send label={t("passOn")} start={{ project, contract, subject, items }} />
      )}
      {may.answer && own?.awaiting && items.length > 1 && <AnswerAction transmittal={transmittal} />}
      {may.acknowledge && manifestHash && (
        <Action
          look="primary"
          label={t("acknowledge")}
          description={t("acknowledgeHint", { count: items.length })}
          run={() => api.transmittals.acknowledge.mutate({ id, manifestHash })}
        >
          <p className="wrap-anywhere text-muted text-xs">
            {t("manifestHash")} <span className="font-mono">{manifestHash}</span>
          </p>
        </Action>
      )}
    </>
  );
}
