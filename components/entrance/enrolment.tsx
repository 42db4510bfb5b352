"use client";

import { useQuery } from "@tanstack/react-query";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { leaveFor, signOut } from "@/components/api/session";
import { trpc } from "@/components/api/trpc";
import { AddAuthenticator } from "@/components/factors/add-authenticator";
import { AddPasskey } from "@/components/factors/add-passkey";
import { ConfirmIdentity } from "@/components/factors/confirm-identity";
import { Button } from "@/components/ui/button";
import { Heading } from "./heading";

export function Enrolment({ landing }: { landing: string }): ReactNode {
  const t = useTranslations();
  const enrolled = useQuery(trpc.auth.me.queryOptions()).data?.mustAddFactor === false;
  return (
    <div className="grid gap-3">
      <Heading title={t("titles.enrol")}>{t(enrolled ? "factors.enrolled" : "factors.mustEnrol")}</Heading>
      {enrolled && (
        <Button look="primary" onClick={() => leaveFor(landing)}>
          {t("factors.continue")}
        </Button>
      )}
      <AddAuthenticator look={enrolled ? "plain" : "primary"} label={t("factors.addAuthenticator")} />
      <AddPasskey />
      <Button look="quiet" onClick={signOut}>
        {t("common.signOut")}
      </Button>
      <ConfirmIdentity />
    </div>
  );
}
