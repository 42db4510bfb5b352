"use client";

import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { clsx } from "clsx";
import Link from "next/link";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { trpc } from "@/components/api/trpc";
import { useViewer } from "@/components/shell/viewer";
import { Day, Time } from "@/components/ui/formatted";
import { Badge } from "@/components/ui/notice";
import { Section } from "@/components/ui/page";
import { handleFor } from "@/components/ui/search-words";
import { TextLink } from "@/components/ui/text-link";
import type { Summary } from "./words";
import { Progress } from "./words";

/** Rows that fold into cards, since transmittals are read on phones. */
export function TransmittalList({ label, items }: { label: string; items: readonly Summary[] }): ReactNode {
  const t = useTranslations("transmittals");
  const { organization } = useViewer();
  return (
    <ul aria-label={label} className="divide-y rounded-lg border">
      {items.map((each) => {
        const own = each.recipients.find((recipient) => recipient.organization === organization);
        return (
          <li
            key={each.id}
            className="relative flex flex-wrap items-center gap-x-4 gap-y-1 px-3 py-2 hover:bg-panel/60"
          >
            <div className="wrap-anywhere min-w-0 flex-1 basis-72">
              <Link
                prefetch={false}
                href={`/transmittals/${each.id}`}
                className={clsx("link after:absolute after:inset-0", own && !own.firstOpenedAt && "font-bold")}
              >
                {each.number ?? t("draft")} <span className="text-ink">{each.subject}</span>
              </Link>
              <p className="text-muted text-xs">
                {t("fromTo", { from: each.from, to: each.to.join(", ") })} · {t(`purposes.${each.purpose}`)}
                {each.issuedAt && (
                  <>
                    {" "}
                    · <Time value={each.issuedAt} />
                  </>
                )}
                {each.respondBy && (
                  <>
                    {" "}
                    · {t("respondBy")} <Day value={each.respondBy} />
                  </>
                )}
              </p>
            </div>
            <div className="flex flex-wrap gap-1">
              {each.state === "cancelled" && <Badge tone="danger">{t("cancelled")}</Badge>}
              {own?.awaiting && !own.overdue && <Badge tone="warning">{t("awaitingUs")}</Badge>}
              {each.state === "issued" &&
                (own ? [own] : each.recipients).map((recipient) => (
                  <Progress key={recipient.organization} recipient={recipient} named={!own} />
                ))}
            </div>
          </li>
        );
      })}
    </ul>
  );
}

/** Under the register's search, so that people need one box. */
export function FoundTransmittals({ query }: { query: string }): ReactNode {
  const t = useTranslations();
  const { data } = useQuery(
    trpc.transmittals.list.queryOptions({ box: "all", query, limit: 5 }, { placeholderData: keepPreviousData }),
  );
  if (!data?.items.length) return null;
  const more = data.nextCursor && (
    <TextLink href={`/transmittals?${new URLSearchParams({ box: "all", query: handleFor(query) })}`}>
      {t("common.more")}
    </TextLink>
  );
  return (
    <Section title={t("titles.transmittals")} actions={more}>
      <TransmittalList label={t("titles.transmittals")} items={data.items} />
    </Section>
  );
}
