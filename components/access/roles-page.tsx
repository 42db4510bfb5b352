"use client";

import { Check } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { type Role, useRoles } from "@/components/places/choices";
import { useViewer } from "@/components/shell/viewer";
import { Page } from "@/components/ui/page";
import { Loading, TableFrame } from "@/components/ui/table";
import { type Permission, permissions } from "@/domain/permissions";
import { NewRole, RoleActions } from "./edit-role";
import { usePermissionName } from "./permission-names";
import { useRoleName } from "./role-name";

function Matrix({ roles }: { roles: Role[] }): ReactNode {
  const t = useTranslations();
  const viewer = useViewer();
  const roleName = useRoleName();
  const nameOf = usePermissionName();
  const [drafts, setDrafts] = useState(new Map<string, Permission[] | undefined>());
  const setDraft = (role: Role, draft?: Permission[]): void => setDrafts((all) => new Map(all).set(role.name, draft));

  function cell(role: Role, permission: Permission): ReactNode {
    const held = drafts.get(role.name) ?? role.permissions;
    const has = held.includes(permission);
    if (!role.editable)
      return has && <Check role="img" aria-label={t("roles.held")} className="inline size-4 text-success" />;
    return (
      <input
        type="checkbox"
        className="size-4.5 align-middle accent-accent"
        aria-label={`${role.name}: ${nameOf(permission)}`}
        checked={has}
        disabled={!viewer.can(permission)}
        onChange={() => setDraft(role, has ? held.filter((each) => each !== permission) : [...held, permission])}
      />
    );
  }

  const rowHeader = "sticky left-0 min-w-36 px-3 py-1.5 text-left font-normal";
  return (
    <TableFrame label={t("titles.roles")}>
      <thead className="bg-panel text-xs">
        <tr>
          <th scope="col" className={`${rowHeader} bg-panel text-muted`}>
            {t("roles.permissions")}
          </th>
          {roles.map(({ name, builtIn, organization }) => (
            <th key={name} scope="col" className="px-2 py-2 text-center font-medium">
              {roleName(name)}
              {!builtIn && <span className="block font-normal text-muted">{organization ?? t("roles.shared")}</span>}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {permissions.map((permission) => (
          <tr key={permission} className="border-t hover:bg-panel/60">
            <th scope="row" title={permission} className={`${rowHeader} bg-page`}>
              {nameOf(permission)}
            </th>
            {roles.map((role) => (
              <td key={role.name} className="text-center">
                {cell(role, permission)}
              </td>
            ))}
          </tr>
        ))}
        {roles.some((role) => role.editable) && (
          <tr className="border-t">
            <th scope="row">
              <span className="sr-only">{t("common.actions")}</span>
            </th>
            {roles.map((role) => (
              <td key={role.name} className="p-2">
                {role.editable && (
                  <RoleActions role={role} draft={drafts.get(role.name)} onSaved={() => setDraft(role)} />
                )}
              </td>
            ))}
          </tr>
        )}
      </tbody>
    </TableFrame>
  );
}

export function RolesPage(): ReactNode {
  const t = useTranslations();
  const roles = useRoles();
  return (
    <Page
      title={t("titles.roles")}
      description={t("roles.hint")}
      actions={useViewer().can("role.manage") && <NewRole />}
    >
      {roles ? <Matrix roles={roles} /> : <Loading />}
    </Page>
  );
}
