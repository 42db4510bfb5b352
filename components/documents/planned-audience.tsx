"use client";

import { keepPreviousData, skipToken, useQuery } from "@tanstack/react-query";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import type { Inputs } from "@/components/api/trpc";
import { trpc } from "@/components/api/trpc";
import { useFailureText } from "@/components/ui/failure-notice";
import { Notice } from "@/components/ui/notice";

type Planned = Inputs["documents"]["audience"];

/** Who will see a document, before it is saved. */
export function PlannedAudience({ planned }: { planned: Planned | undefined }): ReactNode {
  const t = useTranslations();
  const { data, error } = useQuery(
    trpc.documents.audience.queryOptions(planned?.project ? planned : skipToken, { placeholderData: keepPreviousData }),
  );
  const describe = useFailureText();
  const unreached = error ? [] : (data?.filter(({ people }) => people === 0) ?? []);
  const why = planned?.internal ? "internal" : planned?.contract ? "otherContract" : "noContract";
  return (
    <section aria-label={t("audience.title")} className="grid gap-2 rounded-lg border bg-panel px-3 py-2">
      <h3 className="font-medium">{t("audience.title")}</h3>
      {error ? (
        <p className="text-warning">{describe(error)}</p>
      ) : (
        <ul className="grid gap-0.5">
          {data
            ?.filter(({ people }) => people > 0)
            .map(({ organization, people, vias }) => (
              <li key={organization}>
                {t("access.people", { organization: organization ?? t("access.siteStaff"), people })}{" "}
                <span className="text-muted text-xs">{vias.map((via) => t(`audience.vias.${via}`)).join(" · ")}</span>
              </li>
            ))}
        </ul>
      )}
      {unreached.map(({ organization }) => (
        <Notice key={organization} tone="warning">
          {t(`audience.nobody.${why}`, { organization: organization ?? "" })}
        </Notice>
      ))}
    </section>
  );
}
