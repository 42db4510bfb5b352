"use client";

import { useQuery } from "@tanstack/react-query";
import Link from "next/link";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { trpc } from "@/components/api/trpc";
import { useViewer } from "@/components/shell/viewer";
import { Badge } from "@/components/ui/notice";
import { TextLink } from "@/components/ui/text-link";
import { useIsPhone } from "@/components/ui/use-is-phone";
import type { Listed } from "./columns";
import type { Register } from "./filters";

interface Entry {
  href: string;
  number: string | null;
  title: string;
  late?: boolean;
}

const SHOWN = 4;

function Panel(props: { title: string; entries: Entry[] | undefined; empty: string; more?: ReactNode }): ReactNode {
  const t = useTranslations("transmittals.only");
  const isPhone = useIsPhone();
  const { entries } = props;
  return (
    <details open={!isPhone} className="min-w-0 rounded-lg border bg-panel px-3 py-2">
      <summary className="font-medium">
        {props.title}{" "}
        {entries && entries.length > 0 && (
          <span className="text-muted">{entries.length > SHOWN ? `${SHOWN}+` : entries.length}</span>
        )}
      </summary>
      <ul className="mt-1 grid grid-cols-1 content-start md:min-h-24">
        {entries?.length === 0 && <li className="text-muted">{props.empty}</li>}
        {entries?.slice(0, SHOWN).map(({ href, number, title, late }) => (
          <li key={href} className="flex items-center gap-1">
            <Link prefetch={false} href={href} className="min-w-0 flex-1 truncate leading-6 hover:underline">
              <span className="font-medium text-accent">{number}</span> {title}
            </Link>
            {late && <Badge tone="danger">{t("overdue")}</Badge>}
          </li>
        ))}
      </ul>
      {entries && entries.length > SHOWN && props.more}
    </details>
  );
}

const asEntry = ({ id, number, title, revision }: Listed): Entry => ({
  href: `/documents/${id}`,
  number: revision ? `${number} (${revision})` : number,
  title,
});

/** What someone wants to know after signing in. */
export function Today({ register }: { register: Register }): ReactNode {
  const t = useTranslations("today");
  const { organization } = useViewer();
  const limit = SHOWN + 1;
  const awaiting = useQuery(trpc.transmittals.list.queryOptions({ box: "in", awaiting: true, limit })).data?.items;
  const unread = useQuery(trpc.documents.list.queryOptions({ unread: true, sort: "updated", limit })).data?.items;
  const opened = useQuery(trpc.documents.openedLately.queryOptions()).data?.slice(0, SHOWN);
  const due = awaiting?.map(({ id, number, subject, recipients }) => ({
    href: `/transmittals/${id}`,
    number,
    title: subject,
    late: recipients.some((recipient) => recipient.organization === organization && recipient.overdue),
  }));
  return (
    <section
      aria-label={t("title")}
      className="grid grid-cols-1 items-start gap-2 md:grid-cols-3 md:items-stretch md:gap-3"
    >
      <Panel
        title={t("awaiting")}
        entries={due}
        empty={t("nothingAwaits")}
        more={<TextLink href="/transmittals?only=awaiting">{t("all")}</TextLink>}
      />
      <Panel
        title={t("unread")}
        entries={unread?.map(asEntry)}
        empty={t("nothingNew")}
        more={
          <button
            type="button"
            className="link leading-6"
            onClick={() => register.show({ unread: true, sort: "updated" })}
          >
            {t("all")}
          </button>
        }
      />
      <Panel title={t("opened")} entries={opened?.map(asEntry)} empty={t("nothingOpened")} />
    </section>
  );
}
