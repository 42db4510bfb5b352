"use client";

import { Plus } from "lucide-react";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { api } from "@/components/api/trpc";
import type { Role } from "@/components/places/choices";
import { useViewer } from "@/components/shell/viewer";
import { Action } from "@/components/ui/action";
import { CheckboxList, TextField } from "@/components/ui/field";
import type { Permission } from "@/domain/permissions";
import { usePermissionName } from "./permission-names";

export function NewRole(): ReactNode {
  const t = useTranslations();
  const nameOf = usePermissionName();
  const { permissions } = useViewer();
  return (
    <Action
      wide
      look="primary"
      icon={<Plus />}
      label={t("roles.new")}
      confirm={t("common.create")}
      run={({ text, all }) =>
        api.roles.create.mutate({ name: text("name"), permissions: all("permissions") as Permission[] })
      }
    >
      <TextField name="name" label={t("common.name")} required />
      <CheckboxList
        tall
        name="permissions"
        label={t("roles.permissions")}
        options={permissions.map((value) => ({ value, label: nameOf(value) }))}
      />
    </Action>
  );
}

/** `draft` is the role's column of the matrix, where someone has ticked in it. */
export function RoleActions(props: { role: Role; draft: Permission[] | undefined; onSaved(): void }): ReactNode {
  const t = useTranslations();
  const { name, permissions } = props.role;
  return (
    <div className="grid justify-items-center gap-1">
      <Action
        small
        look={props.draft ? "primary" : "plain"}
        label={t(props.draft ? "common.save" : "roles.rename")}
        title={name}
        description={props.draft && t("roles.saveHint")}
        confirm={t("common.save")}
        run={({ text }) =>
          api.roles.update
            .mutate({ name, newName: text("newName"), permissions: props.draft ?? permissions })
            .then(props.onSaved)
        }
      >
        <TextField name="newName" label={t("common.name")} defaultValue={name} required />
      </Action>
      <Action
        small
        look="danger"
        label={t("common.delete")}
        description={t("roles.deleteHint", { name })}
        run={() => api.roles.delete.mutate({ name }).then(props.onSaved)}
      />
    </div>
  );
}
