"use client";

import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import type { Inputs } from "@/components/api/trpc";
import { useRoles } from "@/components/places/choices";
import { SelectField, TextField } from "@/components/ui/field";
import type { Values } from "@/components/ui/form";
import type { Scope } from "@/domain/scope";
import { usePermissionName } from "./permission-names";
import { useRoleName } from "./role-name";
import { useGrantingScopes } from "./scopes";

export function RoleFields({ scope, optional }: { scope: Scope; optional?: boolean }): ReactNode {
  const t = useTranslations();
  const nameOf = usePermissionName();
  const roleName = useRoleName();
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
        options={roles.map(({ name }) => ({ value: name, label: roleName(name) }))}
        blank={t(optional ? "access.noneYet" : "common.choose")}
        value={role?.name ?? ""}
        onChange={({ target }) => setPicked(target.value)}
        required={!optional}
      />
      {(role || !optional) && (
        <TextField name="expiresAt" type="date" label={t("access.until")} hint={t("access.untilHint")} />
      )}
    </>
  );
}

/** Only a contract is ever `suggested`: the widest scope must never be given by not looking. */
export function ScopeAndRoleFields(props: {
  optional?: boolean;
  suggested?: { project: string; code: string };
}): ReactNode {
  const t = useTranslations();
  const { optional, suggested } = props;
  const options = useGrantingScopes() ?? [];
  const [picked, setPicked] = useState<string>();
  const wanted = picked ?? (suggested && `contract/${suggested.project}/${suggested.code}`);
  const chosen = options.find(({ value }) => value === wanted);
  return (
    <>
      <SelectField
        label={t("access.scope")}
        hint={chosen && t(`access.reach.${chosen.scope.level}`)}
        options={options}
        blank={t(optional ? "access.noneYet" : "common.choose")}
        value={chosen?.value ?? ""}
        onChange={({ target }) => setPicked(target.value)}
        required={!optional}
      />
      {chosen && <RoleFields scope={chosen.scope} optional={optional && !picked} />}
    </>
  );
}

/** What was chosen in `RoleFields`. */
export function grantIn({ text, optional }: Values): Omit<Inputs["access"]["grant"], "username"> {
  return { role: text("role"), scope: JSON.parse(text("scope")), expiresAt: optional("expiresAt") };
}
