"use client";

import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { useAllContracts, useOrganizations, useProjects } from "@/components/places/choices";
import { useViewer } from "@/components/shell/viewer";
import type { Option } from "@/components/ui/field";
import type { Permission } from "@/domain/permissions";
import type { Scope } from "@/domain/scope";
import { scopeName } from "@/domain/scope";

export interface ScopeOption extends Option {
  scope: Scope;
}

export function useScopeLabel(): (scope: Scope) => string {
  const t = useTranslations("access.levels");
  return (scope) => `${t(scope.level)} ${scopeName(scope)}`.trim();
}

export function ScopeLabel({ scope }: { scope: Scope }): ReactNode {
  return useScopeLabel()(scope);
}

/** Every scope at which the viewer grants roles, widest first. Undefined while they load. */
export function useGrantingScopes(): ScopeOption[] | undefined {
  const label = useScopeLabel();
  const { globalPermissions } = useViewer();
  const [organizations, projects, contracts] = [useOrganizations(), useProjects(), useAllContracts()];
  if (!organizations || !projects || !contracts) return undefined;
  const granting = ({ permissions }: { permissions: Permission[] }): boolean => permissions.includes("access.grant");
  const scopes: Scope[] = [
    ...(granting({ permissions: globalPermissions }) ? [{ level: "global" } as const] : []),
    ...organizations.filter(granting).map(({ code }) => ({ level: "organization", organization: code }) as const),
    ...projects.filter(granting).map(({ code }) => ({ level: "project", project: code }) as const),
    ...contracts.filter(granting).map(({ project, code }) => ({ level: "contract", project, contract: code }) as const),
  ];
  return scopes.map((scope) => ({ scope, value: Object.values(scope).join("/"), label: label(scope) }));
}
