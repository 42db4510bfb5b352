"use client";

import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { KeyRound } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useId, useState } from "react";
import { api, trpc } from "@/components/api/trpc";
import { useRoles } from "@/components/places/choices";
import { Action } from "@/components/ui/action";
import { SelectField, TextField } from "@/components/ui/field";
import { Notice } from "@/components/ui/notice";
import type { Scope } from "@/domain/scope";
import { usePermissionName } from "./permission-names";
import { useGrantingScopes, useScopeLabel } from "./scopes";

/** Suggests the people whom the viewer may pick at a scope. */
function CandidateField({ scope }: { scope: Scope }): ReactNode {
  const t = useTranslations();
  const list = useId();
  const [query, setQuery] = useState("");
  const { data } = useQuery(
    trpc.access.candidates.queryOptions({ scope, query }, { placeholderData: keepPreviousData }),
  );
  return (
    <>
      <TextField
        name="username"
        label={t("common.username")}
        hint={t("access.candidateHint")}
        list={list}
        autoCapitalize="none"
        required
        onChange={({ target }) => setQuery(target.value)}
      />
      <datalist id={list}>
        {data?.items.map(({ username, name, organization }) => (
          <option key={username} value={username}>
            {[name, organization].filter(Boolean).join(" · ")}
          </option>
        ))}
      </datalist>
    </>
  );
}

function RoleFields({ scope }: { scope: Scope }): ReactNode {
  const t = useTranslations();
  const nameOf = usePermissionName();
  const roles = useRoles(scope)?.filter((role) => role.grantable) ?? [];
  const [picked, setPicked] = useState<string>();
  const role = roles.find(({ name }) => name === picked);
  return (
    <>
      <input type="hidden" name="scope" value={JSON.stringify(scope)} />
      <SelectField
        name="role"
        label={t("access.role")}
        hint={role?.permissions.map(nameOf).join(" · ")}
        options={roles.map(({ name }) => ({ value: name, label: name }))}
        blank={t("common.choose")}
        value={role?.name ?? ""}
        onChange={({ target }) => setPicked(target.value)}
        required
      />
      <TextField name="expiresAt" type="date" label={t("access.until")} hint={t("access.untilHint")} />
    </>
  );
}

/** No scope is chosen at first: the widest must never be given by not looking. */
function ScopeAndRoleFields(): ReactNode {
  const t = useTranslations();
  const options = useGrantingScopes() ?? [];
  const [picked, setPicked] = useState("");
  const scope = options.find(({ value }) => value === picked)?.scope;
  return (
    <>
      <SelectField
        label={t("access.scope")}
        hint={scope && t(`access.reach.${scope.level}`)}
        options={options}
        blank={t("common.choose")}
        value={picked}
        onChange={({ target }) => setPicked(target.value)}
        required
      />
      {scope && <RoleFields scope={scope} />}
    </>
  );
}

/** From a place's page, which fixes the scope, or from a user's. */
export function GrantAccess({ scope, username }: { scope?: Scope; username?: string }): ReactNode {
  const t = useTranslations("access");
  const label = useScopeLabel();
  return (
    <Action
      look="primary"
      icon={<KeyRound />}
      label={t("grant")}
      title={`${t("grant")}: ${scope ? label(scope) : username}`}
      description={scope && t(`reach.${scope.level}`)}
      run={({ text, optional }) =>
        api.access.grant.mutate({
          username: username ?? text("username"),
          role: text("role"),
          scope: JSON.parse(text("scope")),
          expiresAt: optional("expiresAt"),
        })
      }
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
