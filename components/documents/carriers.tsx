"use client";

import { useQuery } from "@tanstack/react-query";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { trpc } from "@/components/api/trpc";
import { Send, startFrom } from "@/components/transmittals/compose";
import { Answers } from "@/components/transmittals/words";
import { Time } from "@/components/ui/formatted";
import { Badge, Notice } from "@/components/ui/notice";
import { Section } from "@/components/ui/page";
import { Table } from "@/components/ui/table";
import { TextLink } from "@/components/ui/text-link";
import type { DocumentDetail } from "./document-detail";

/** The transmittals that carried a document, and who still holds an old revision of it. */
export function Carriers({ document }: { document: DocumentDetail }): ReactNode {
  const t = useTranslations();
  const { data } = useQuery(trpc.transmittals.ofDocument.queryOptions({ documentId: document.id }));
  if (!data?.transmittals.length) return null;
  const { transmittals, outdated } = data;
  const start = { ...startFrom([document], null), to: outdated.map(({ organization }) => organization) };
  return (
    <Section title={t("titles.transmittals")}>
      {outdated.length > 0 && (
        <Notice tone="warning">
          <span className="mr-2">
            {t("transmittals.outdated", {
              holders: outdated.map(({ organization, revision }) => `${organization} (${revision})`).join(", "),
            })}
          </span>
          {document.sendable && (
            <Send small label={t("transmittals.sendCurrent", { label: document.revision ?? "" })} start={start} />
          )}
        </Notice>
      )}
      <Table
        label={t("titles.transmittals")}
        rows={transmittals}
        keyOf={({ id }) => id}
        empty=""
        columns={[
          { header: t("documents.rev"), narrow: true, cell: ({ revision }) => revision },
          {
            header: t("titles.transmittal"),
            cell: ({ id, number, from, to, state }) => (
              <>
                <TextLink href={`/transmittals/${id}`}>{number}</TextLink>{" "}
                {state === "cancelled" && <Badge tone="danger">{t("transmittals.cancelled")}</Badge>}
                <p className="text-muted text-xs">{t("transmittals.fromTo", { from, to: to.join(", ") })}</p>
              </>
            ),
          },
          {
            header: t("transmittals.issuedAt"),
            minor: true,
            cell: ({ issuedAt }) => issuedAt && <Time value={issuedAt} />,
          },
          {
            header: t("transmittals.answers"),
            cell: ({ answers }) => (answers.length > 0 ? <Answers answers={answers} /> : "–"),
          },
        ]}
      />
    </Section>
  );
}
