"use client";

import { useInfiniteQuery } from "@tanstack/react-query";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { usePermissionName } from "@/components/access/permission-names";
import { api, type Inputs, paged, trpc } from "@/components/api/trpc";
import { useViewer } from "@/components/shell/viewer";
import { Action } from "@/components/ui/action";
import { CopyField } from "@/components/ui/copy-field";
import { CheckboxList, TextField } from "@/components/ui/field";
import { Time } from "@/components/ui/formatted";
import { Section } from "@/components/ui/page";
import { PagedTable } from "@/components/ui/table";
import type { Permission } from "@/domain/permissions";

const USUAL_LIFE_MS = 90 * 86_400_000;

function NewToken(): ReactNode {
  const t = useTranslations();
  const nameOf = usePermissionName();
  const { permissions } = useViewer();
  return (
    <Action
      wide
      label={t("tokens.new")}
      confirm={t("common.create")}
      run={({ text, all }) =>
        api.tokens.create.mutate({
          name: text("name"),
          expiresAt: text("expiresAt"),
          permissions: all("permissions") as Inputs["tokens"]["create"]["permissions"],
        })
      }
      outcome={({ token }) => <CopyField label={t("tokens.token")} hint={t("tokens.shownOnce")} value={token} />}
    >
      <div className="grid gap-3 sm:grid-cols-2">
        <TextField name="name" label={t("common.name")} maxLength={80} required />
        <TextField
          name="expiresAt"
          type="date"
          label={t("access.until")}
          defaultValue={new Date(Date.now() + USUAL_LIFE_MS).toISOString().slice(0, 10)}
          required
        />
      </div>
      <CheckboxList
        tall
        name="permissions"
        label={t("tokens.may")}
        options={permissions.map((value) => ({ value, label: nameOf(value) }))}
        chosen={["document.read"]}
      />
    </Action>
  );
}

export function ApiTokens(): ReactNode {
  const t = useTranslations();
  const nameOf = usePermissionName();
  const mayMake = useViewer().permissions.length > 0;
  const list = useInfiniteQuery(trpc.tokens.list.infiniteQueryOptions({}, paged));
  return (
    <Section title={t("tokens.title")} description={t("tokens.hint")} actions={mayMake && <NewToken />}>
      <PagedTable
        list={list}
        label={t("tokens.title")}
        keyOf={({ id }) => id}
        empty={t("tokens.none")}
        columns={[
          { header: t("common.name"), cell: ({ name }) => <span className="wrap-anywhere">{name}</span> },
          {
            header: t("tokens.may"),
            minor: true,
            cell: ({ permissions }) => (permissions as Permission[]).map(nameOf).join(" · "),
          },
          { header: t("access.until"), cell: ({ expiresAt }) => <Time value={expiresAt} /> },
          {
            header: t("tokens.lastUsed"),
            minor: true,
            cell: ({ lastUsedAt }) => (lastUsedAt ? <Time value={lastUsedAt} /> : "–"),
          },
          {
            header: t("common.actions"),
            actions: true,
            cell: ({ id, name }) => (
              <Action
                small
                look="danger"
                label={t("tokens.revoke")}
                description={t("tokens.revokeHint", { name })}
                run={() => api.tokens.revoke.mutate({ id })}
              />
            ),
          },
        ]}
      />
    </Section>
  );
}
