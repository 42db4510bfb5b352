"use client";

import { useQuery } from "@tanstack/react-query";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { signOutOrCover } from "@/components/api/session";
import { api, trpc } from "@/components/api/trpc";
import { ChangePasswordFields, changePassword } from "@/components/password/change-password";
import { useViewer } from "@/components/shell/viewer";
import { Action } from "@/components/ui/action";
import { Notice } from "@/components/ui/notice";
import { Facts, Page, Section } from "@/components/ui/page";
import { roleName } from "@/domain/role-names";
import { ApiTokens } from "./api-tokens";
import { DevicesTable } from "./devices-table";
import { ExportData } from "./export-data";
import { SecurityEvents } from "./security-events";
import { TransmittalMail } from "./transmittal-mail";
import { WaysIn } from "./ways-in";

export function AccountPage(): ReactNode {
  const t = useTranslations();
  const viewer = useViewer();
  const devices = useQuery(trpc.auth.sessions.list.queryOptions());
  const change = (
    <Action
      look="primary"
      label={t("titles.changePassword")}
      run={changePassword}
      outcome={() => <Notice tone="success">{t("account.passwordChanged")}</Notice>}
    >
      <ChangePasswordFields username={viewer.username} rule={viewer.passwordRule} />
    </Action>
  );
  const actions = (
    <>
      <ExportData own username={viewer.username} />
      {change}
    </>
  );
  return (
    <Page title={t("titles.account")} actions={actions}>
      <Facts
        facts={[
          [t("common.fullName"), viewer.name],
          [t("common.username"), viewer.username],
          [t("common.organization"), viewer.organization],
          [t("common.roles"), viewer.roles.map((role) => roleName(role, t)).join(", ")],
        ]}
      />
      <TransmittalMail />
      <WaysIn />
      <Section title={t("account.devices")} description={t("account.devicesHint")}>
        <DevicesTable
          devices={devices}
          signOut={({ id, current }) => (current ? signOutOrCover() : api.auth.sessions.end.mutate({ id }))}
        />
      </Section>
      <ApiTokens />
      <SecurityEvents />
    </Page>
  );
}
