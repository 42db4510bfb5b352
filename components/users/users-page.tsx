"use client";

import { useInfiniteQuery } from "@tanstack/react-query";
import Link from "next/link";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { GrantAccess } from "@/components/access/grant-access";
import { paged, trpc } from "@/components/api/trpc";
import { optionsOf, useOrganizations } from "@/components/places/choices";
import { useViewer } from "@/components/shell/viewer";
import { buttonClass } from "@/components/ui/button";
import { SelectField } from "@/components/ui/field";
import { FilterBar, TypedFilter, useFilters } from "@/components/ui/filters";
import { Time } from "@/components/ui/formatted";
import { pathTo } from "@/components/ui/names-in-path";
import { Page } from "@/components/ui/page";
import { PagedTable } from "@/components/ui/table";
import { TextLink } from "@/components/ui/text-link";
import { NewUser } from "./new-user";
import { ContactField, ToggleActive, UserStatus } from "./user-status";

export function UsersPage(): ReactNode {
  const t = useTranslations();
  const viewer = useViewer();
  const [{ access, ...filters }, setFilters] = useFilters("query", "organization", "access");
  const hasAccess = access ? access === "some" : undefined;
  const list = useInfiniteQuery(trpc.users.list.infiniteQueryOptions({ ...filters, hasAccess }, paged));
  const actions = viewer.can("user.manage") && (
    <>
      <Link className={buttonClass()} prefetch={false} href="/admin/users-import">
        {t("imports.import")}
      </Link>
      <NewUser look="primary" />
    </>
  );
  return (
    <Page title={t("titles.users")} actions={actions}>
      <FilterBar>
        <TypedFilter
          label={t("common.search")}
          placeholder={t("users.searchHint")}
          value={filters.query}
          onChange={(query) => setFilters({ query })}
        />
        <SelectField
          label={t("common.organization")}
          options={optionsOf(useOrganizations())}
          blank={t("common.all")}
          value={filters.organization ?? ""}
          onChange={({ target }) => setFilters({ organization: target.value })}
        />
        <SelectField
          label={t("users.access")}
          options={[
            { value: "some", label: t("users.withAccess") },
            { value: "none", label: t("users.withoutAccess") },
          ]}
          blank={t("common.all")}
          value={access ?? ""}
          onChange={({ target }) => setFilters({ access: target.value })}
        />
      </FilterBar>
      <PagedTable
        list={list}
        label={t("titles.users")}
        keyOf={(user) => user.id}
        empty={t("common.noMatches")}
        columns={[
          {
            header: t("common.username"),
            cell: ({ username }) => <TextLink href={pathTo("/admin/users", username)}>{username}</TextLink>,
          },
          { header: t("common.fullName"), minor: true, cell: (user) => user.name },
          { header: t("common.organization"), minor: true, cell: (user) => user.organization },
          { header: t("users.email"), minor: true, cell: (user) => <ContactField user={user} field="email" /> },
          {
            header: t("users.lastSignIn"),
            minor: true,
            cell: (user) => user.lastSignInAt && <Time value={user.lastSignInAt} />,
          },
          { header: t("users.status"), cell: (user) => <UserStatus user={user} /> },
          {
            header: t("common.actions"),
            actions: true,
            cell: (user) => (
              <div className="flex flex-wrap justify-end gap-1">
                {user.active && viewer.can("access.grant") && <GrantAccess small username={user.username} />}
                {!user.erasedAt && <ToggleActive small user={user} />}
              </div>
            ),
          },
        ]}
      />
    </Page>
  );
}
