"use client";

import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { KeyRound } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { api, trpc } from "@/components/api/trpc";
import { Action } from "@/components/ui/action";
import { Notice } from "@/components/ui/notice";
import { PersonPicker } from "@/components/ui/person-picker";
import type { Scope } from "@/domain/scope";
import { grantIn, RoleFields, ScopeAndRoleFields } from "./grant-fields";
import { useScopeLabel } from "./scopes";

/** Suggests the people whom the viewer may pick at a scope. */
function CandidateField({ scope }: { scope: Scope }): ReactNode {
  const t = useTranslations();
  const [query, setQuery] = useState("");
  const people = useQuery(
    trpc.access.candidates.queryOptions({ scope, query, limit: 6 }, { placeholderData: keepPreviousData }),
  ).data?.items;
  const isSettled = people?.length === 1 && people[0]?.username === query;
  return (
    <PersonPicker
      name="username"
      label={t("common.username")}
      hint={t("access.candidateHint")}
      required
      text={query}
      people={isSettled ? undefined : people}
      onType={setQuery}
      onPick={setQuery}
    />
  );
}

/** From a place's page, which fixes the scope, or from a user's page or row. */
export function GrantAccess({
  scope,
  username,
  small,
}: {
  scope?: Scope;
  username?: string;
  small?: boolean;
}): ReactNode {
  const t = useTranslations("access");
  const label = useScopeLabel();
  return (
    <Action
      look={small ? "plain" : "primary"}
      small={small}
      icon={!small && <KeyRound />}
      label={t("grant")}
      title={`${t("grant")}: ${scope ? label(scope) : username}`}
      description={scope && t(`reach.${scope.level}`)}
      run={(values) => api.access.grant.mutate({ username: username ?? values.text("username"), ...grantIn(values) })}
      outcome={({ linkSuspended }) => linkSuspended && <Notice tone="warning">{t("linkSuspended")}</Notice>}
    >
      {scope ? (
        <>
          <CandidateField scope={scope} />
          <RoleFields scope={scope} />
        </>
      ) : (
        <ScopeAndRoleFields />
      )}
    </Action>
  );
}
