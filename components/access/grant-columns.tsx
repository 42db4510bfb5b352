"use client";

import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { api, type Outputs } from "@/components/api/trpc";
import { Action } from "@/components/ui/action";
import { Time } from "@/components/ui/formatted";
import type { Column } from "@/components/ui/table";
import { useRoleName } from "./role-name";
import { ScopeLabel, useScopeLabel } from "./scopes";

export type Grant = Outputs["users"]["get"]["grants"][number];

function Revoke({ grant: { id, username, role, scope } }: { grant: Grant }): ReactNode {
  const t = useTranslations("access");
  const label = useScopeLabel();
  const roleName = useRoleName();
  return (
    <Action
      small
      label={t("revoke")}
      description={t("revokeHint", { username, role: roleName(role), scope: label(scope) })}
      run={() => api.access.revoke.mutate({ id })}
    />
  );
}

/** The columns that every table of grants picks from. */
export function useGrantColumns(): Record<"person" | "role" | "scope" | "until" | "revoke", Column<Grant>> {
  const t = useTranslations();
  const roleName = useRoleName();
  return {
    person: {
      header: t("audit.user"),
      cell: ({ name, username, organization }) => (
        <span className="wrap-anywhere block min-w-24">
          {name}
          <span className="block text-muted text-xs">{[username, organization].filter(Boolean).join(" · ")}</span>
        </span>
      ),
    },
    role: { header: t("access.role"), cell: (grant) => roleName(grant.role) },
    scope: { header: t("access.scope"), cell: (grant) => <ScopeLabel scope={grant.scope} /> },
    until: {
      header: t("access.until"),
      minor: true,
      cell: ({ expiresAt }) => (expiresAt ? <Time value={expiresAt} /> : "–"),
    },
    revoke: {
      header: t("common.actions"),
      actions: true,
      cell: (grant) => grant.revocable && <Revoke grant={grant} />,
    },
  };
}
