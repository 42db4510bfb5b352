"use client";

import { useInfiniteQuery } from "@tanstack/react-query";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { paged, trpc } from "@/components/api/trpc";
import { ExportLinks } from "@/components/ui/export-links";
import { Checkbox } from "@/components/ui/field";
import { useFilters } from "@/components/ui/filters";
import { Time } from "@/components/ui/formatted";
import { Badge } from "@/components/ui/notice";
import { Section } from "@/components/ui/page";
import { PagedTable } from "@/components/ui/table";
import type { Scope } from "@/domain/scope";
import { GrantAccess } from "./grant-access";
import { useGrantColumns } from "./grant-columns";

/** Everyone whose grants touch a scope. */
export function AccessReview({ scope }: { scope: Scope }): ReactNode {
  const t = useTranslations();
  const [filters, setFilters] = useFilters("flagged");
  const flagged = Boolean(filters.flagged);
  const list = useInfiniteQuery(trpc.access.review.infiniteQueryOptions({ scope, flagged }, paged));
  const columns = useGrantColumns();
  const actions = (
    <>
      <ExportLinks name="access-review" query={{ ...scope, flagged: String(flagged) }} />
      <GrantAccess scope={scope} />
    </>
  );
  return (
    <Section title={t("access.who")} description={t("access.reviewHint")} actions={actions}>
      <Checkbox
        label={t("access.onlyFlagged")}
        checked={flagged}
        onChange={({ target }) => setFilters({ flagged: target.checked ? "1" : "" })}
      />
      <PagedTable
        list={list}
        label={t("access.who")}
        keyOf={(grant) => grant.id}
        empty={t(flagged ? "access.nothingFlagged" : "access.noGrants")}
        columns={[
          columns.person,
          {
            ...columns.role,
            cell: (grant) => (
              <div className="grid justify-items-start gap-0.5">
                {columns.role.cell(grant)}
                <span className="text-muted text-xs md:hidden">{columns.scope.cell(grant)}</span>
                {grant.flags.map((flag) => (
                  <Badge key={flag} tone="warning">
                    {t(`access.flags.${flag}`)}
                  </Badge>
                ))}
              </div>
            ),
          },
          { ...columns.scope, minor: true },
          { header: t("access.relation"), minor: true, cell: ({ relation }) => t(`access.relations.${relation}`) },
          columns.until,
          {
            header: t("users.lastSignIn"),
            minor: true,
            cell: ({ lastSignInAt }) => (lastSignInAt ? <Time value={lastSignInAt} /> : "–"),
          },
          columns.revoke,
        ]}
      />
    </Section>
  );
}
