"use client";

import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { ExportData } from "@/components/account/export-data";
import { api, type Outputs } from "@/components/api/trpc";
import { OrganizationField } from "@/components/projects/fields";
import { Action } from "@/components/ui/action";
import { TextField } from "@/components/ui/field";
import { IssuedLink } from "./issued-link";
import { ToggleActive } from "./user-status";

type User = Outputs["users"]["get"];

function EditUser({ user }: { user: User }): ReactNode {
  const t = useTranslations();
  const hintFor = (field: "email" | "phone"): string | undefined =>
    user.damaged.includes(field) ? t("users.damagedHint") : undefined;
  // Clearing a damaged address is a change of address, which would have the whole edit refused.
  const untouched = user.damaged.includes("email") && !user.outranked ? undefined : null;
  return (
    <Action
      label={t("common.edit")}
      confirm={t("common.save")}
      run={({ text, optional }) =>
        api.users.update.mutate({
          username: user.username,
          name: text("name"),
          organization: optional("organization") ?? undefined,
          email: optional("email") ?? untouched,
          phone: optional("phone"),
        })
      }
    >
      <TextField name="name" label={t("common.fullName")} defaultValue={user.name} required />
      <OrganizationField
        name="organization"
        label={t("common.organization")}
        hint={t("users.moveHint")}
        chosen={user.organization}
        optional={user.organization === null}
      />
      <TextField
        name="email"
        type="email"
        label={t("users.emailOptional")}
        hint={hintFor("email")}
        defaultValue={user.email ?? ""}
      />
      <TextField
        name="phone"
        type="tel"
        label={t("users.phone")}
        hint={hintFor("phone")}
        defaultValue={user.phone ?? ""}
      />
    </Action>
  );
}

export function UserActions({ user }: { user: User }): ReactNode {
  const t = useTranslations("users");
  const { username, active, invited } = user;
  if (user.erasedAt) return <ExportData username={username} />;
  return (
    <>
      <EditUser user={user} />
      {user.locked && (
        <Action
          label={t("unlock")}
          description={t("unlockHint", { username })}
          run={() => api.users.unlock.mutate({ username })}
        />
      )}
      {active && user.outranked && (
        <Action
          label={t(invited ? "inviteAgain" : "resetPassword")}
          description={t("newLinkHint")}
          confirm={t("makeLink")}
          run={() => api.users.issueLink.mutate({ username })}
          outcome={({ url, mailed }) => (
            <IssuedLink purpose={invited ? "invitation" : "reset"} url={url} mailed={mailed} />
          )}
        />
      )}
      {user.secondFactor && user.outranked && (
        <Action
          label={t("resetFactors")}
          description={t("resetFactorsHint", { username })}
          run={() => api.users.resetFactors.mutate({ username })}
        />
      )}
      {active && !invited && !user.mustChangePassword && (
        <Action
          label={t("forceChange")}
          description={t("forceChangeHint", { username })}
          run={() => api.users.forcePasswordChange.mutate({ username })}
        />
      )}
      <ExportData username={username} />
      {(active || user.outranked) && <ToggleActive user={user} />}
      {!active && user.outranked && (
        <Action
          look="danger"
          label={t("erase")}
          description={t("eraseHint", { username })}
          confirm={t("eraseForGood")}
          run={() => api.users.erase.mutate({ username })}
        />
      )}
    </>
  );
}
