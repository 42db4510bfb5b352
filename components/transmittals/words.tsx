"use client";

import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import type { Outputs } from "@/components/api/trpc";
import { Time } from "@/components/ui/formatted";
import type { Tone } from "@/components/ui/notice";
import { Badge } from "@/components/ui/notice";
import { defaultAnswerCodes } from "@/domain/transmittals";

export type Detail = Outputs["transmittals"]["get"];
export type Summary = Outputs["transmittals"]["list"]["items"][number];
export type Recipient = Summary["recipients"][number];
type Answer = Detail["items"][number]["answers"][number];

/** A project's own codes are shown as they were typed. */
export function useCodeName(): (code: string) => string {
  const t = useTranslations("transmittals.codes");
  return (code) => {
    const usual = defaultAnswerCodes.find((each) => each === code);
    return usual ? t(usual) : code;
  };
}

const progress = [
  ["recalled", "recalledAt", "danger"],
  ["answered", "answeredAt", "success"],
  ["overdue", "overdue", "danger"],
  ["acknowledged", "acknowledgedAt", "success"],
  ["opened", "firstOpenedAt", "neutral"],
] as const;

/** How far a recipient has got. */
export function Progress({ recipient, named }: { recipient: Recipient; named?: boolean }): ReactNode {
  const t = useTranslations("transmittals.progress");
  const [state, , tone] = progress.find(([, field]) => recipient[field]) ?? (["unopened", "", "warning"] as const);
  return <Badge tone={tone}>{named ? `${recipient.organization}: ${t(state)}` : t(state)}</Badge>;
}

const tones: Record<string, Tone> = {
  approved: "success",
  "approved-with-comments": "success",
  revise: "warning",
  rejected: "danger",
};

export function Answers({ answers }: { answers: readonly Answer[] }): ReactNode {
  const nameOf = useCodeName();
  return answers.map(({ organization, code, comment, time }) => (
    <div key={`${organization} ${time} ${code}`} className="wrap-anywhere">
      <Badge tone={tones[code]}>{`${organization}: ${nameOf(code)}`}</Badge>{" "}
      <span className="text-muted text-xs">
        <Time value={time} />
      </span>
      {comment && <p className="whitespace-pre-line">{comment}</p>}
    </div>
  ));
}
