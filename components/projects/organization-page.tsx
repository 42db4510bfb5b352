"use client";

import { useQuery } from "@tanstack/react-query";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { api, trpc } from "@/components/api/trpc";
import { useNameInPath } from "@/components/ui/names-in-path";
import { TextLink } from "@/components/ui/text-link";
import { PlacePage } from "./place-page";
import { StorageSection } from "./storage";

export function OrganizationPage(): ReactNode {
  const t = useTranslations();
  const code = useNameInPath("code");
  const users = (
    <TextLink href={`/admin/users?${new URLSearchParams({ organization: code })}`}>{t("common.show")}</TextLink>
  );
  return (
    <PlacePage
      scope={{ level: "organization", organization: code }}
      found={useQuery(trpc.organizations.list.queryOptions({ code }))}
      editing="organization.manage"
      facts={({ permissions }) => (permissions.includes("user.manage") ? [[t("titles.users"), users]] : [])}
      sections={({ storage }) => storage && <StorageSection code={code} storage={storage} />}
      update={(changes) => api.organizations.update.mutate({ code, ...changes })}
    />
  );
}
