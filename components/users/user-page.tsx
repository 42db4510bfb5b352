"use client";

import { useQuery } from "@tanstack/react-query";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { GrantAccess } from "@/components/access/grant-access";
import { useGrantColumns } from "@/components/access/grant-columns";
import { DevicesTable } from "@/components/account/devices-table";
import { api, trpc } from "@/components/api/trpc";
import { useViewer } from "@/components/shell/viewer";
import { Action } from "@/components/ui/action";
import { Time } from "@/components/ui/formatted";
import { useNameInPath } from "@/components/ui/names-in-path";
import { Notice } from "@/components/ui/notice";
import { Facts, Page, Section } from "@/components/ui/page";
import { PendingPage } from "@/components/ui/pending-page";
import { Table } from "@/components/ui/table";
import { UserActions } from "./user-actions";
import { ContactField, UserStatus } from "./user-status";

export function UserPage(): ReactNode {
  const t = useTranslations();
  const viewer = useViewer();
  const username = useNameInPath("username");
  const { data: user, error } = useQuery(trpc.users.get.queryOptions({ username }));
  const { role, scope, until, revoke } = useGrantColumns();
  if (error || !user) return <PendingPage title={username} failure={error} />;
  const signOutAll = user.sessions.length > 0 && (
    <Action
      label={t("users.signOutAll")}
      description={t("users.signOutAllHint", { username })}
      run={() => api.users.endSessions.mutate({ username })}
    />
  );
  const title = user.erasedAt ? t("users.erasedUser") : user.name;
  return (
    <Page
      tab={title}
      title={title}
      description={user.username}
      actions={user.manageable && <UserActions user={user} />}
    >
      {!user.manageable && <Notice>{t("users.outranked")}</Notice>}
      {user.manageable && !user.outranked && <Notice>{t("users.holdsMore")}</Notice>}
      {user.erasedAt && <Notice>{t("users.erasedNotice")}</Notice>}
      {user.locked && <Notice tone="warning">{t("users.locked")}</Notice>}
      {user.mailFailure && (
        <Notice tone="warning">
          {t(user.mailFailure.waiting ? "users.mailWaiting" : "users.mailGivenUp", { cause: user.mailFailure.cause })}
        </Notice>
      )}
      <Facts
        facts={[
          [t("users.status"), <UserStatus key="status" user={user} />],
          [t("common.organization"), user.organization],
          [t("users.email"), <ContactField key="email" user={user} field="email" />],
          [t("users.phone"), <ContactField key="phone" user={user} field="phone" />],
          [t("users.secondFactor"), t(user.secondFactor ? "factors.inUse" : "factors.notSetUp")],
          [t("users.lastSignIn"), user.lastSignInAt && <Time key="time" value={user.lastSignInAt} />],
        ]}
      />
      <Section
        title={t("access.grants")}
        actions={!user.erasedAt && viewer.can("access.grant") && <GrantAccess username={user.username} />}
      >
        <Table
          label={t("access.grants")}
          rows={user.grants}
          keyOf={(grant) => grant.id}
          empty={t("users.noGrants")}
          columns={[role, scope, until, revoke]}
        />
        {user.otherGrants > 0 && (
          <Notice>
            <span className="mr-2">{t("users.otherGrants", { count: user.otherGrants })}</span>
            {viewer.can("access.grant") && (
              <Action
                small
                label={t("users.revokeOthers")}
                run={() => Promise.all(user.otherGrantIds.map((id) => api.access.revoke.mutate({ id })))}
              />
            )}
          </Notice>
        )}
      </Section>
      {user.manageable && (
        <Section title={t("account.devices")} actions={signOutAll}>
          <DevicesTable
            devices={{ data: user.sessions, error: null }}
            signOut={({ id }) => api.users.endSession.mutate({ username, id })}
          />
        </Section>
      )}
    </Page>
  );
}
