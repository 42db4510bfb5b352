"use client";

import { useMutation, useQuery } from "@tanstack/react-query";
import { useSearchParams } from "next/navigation";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { leaveForProvider } from "@/components/api/session";
import { api, type Outputs, trpc } from "@/components/api/trpc";
import { AddAuthenticator } from "@/components/factors/add-authenticator";
import { AddPasskey } from "@/components/factors/add-passkey";
import { RecoveryCodes } from "@/components/factors/recovery-codes";
import { Action } from "@/components/ui/action";
import { Button } from "@/components/ui/button";
import { FailureNotice } from "@/components/ui/failure-notice";
import { TextField } from "@/components/ui/field";
import { Time } from "@/components/ui/formatted";
import { Notice } from "@/components/ui/notice";
import { Section } from "@/components/ui/page";
import { Loading } from "@/components/ui/table";
import { ssoFailure } from "@/domain/sso-failures";

type Security = Outputs["auth"]["security"];

function Row({ name, state, children }: { name: string; state: ReactNode; children: ReactNode }): ReactNode {
  return (
    <li className="flex flex-wrap items-center gap-2 px-3 py-2">
      <div className="wrap-anywhere min-w-0 flex-1 basis-40">
        <p className="font-medium">{name}</p>
        <p className="text-muted text-xs">{state}</p>
      </div>
      {children}
    </li>
  );
}

function SingleSignOn({ sso }: { sso: NonNullable<Security["sso"]> }): ReactNode {
  const t = useTranslations("factors");
  const link = useMutation({ mutationFn: () => leaveForProvider({ link: true }) });
  return (
    <Row name={sso.name} state={t(sso.linked ? "linked" : "notLinked")}>
      <FailureNotice failure={link.error} />
      {sso.linked ? (
        <Action
          small
          label={t("unlink")}
          description={t("unlinkHint", sso as { name: string })}
          run={() => api.auth.unlinkSso.mutate()}
        />
      ) : (
        <Button small onClick={() => link.mutate()}>
          {t("link")}
        </Button>
      )}
    </Row>
  );
}

function Factors({ totp, passkeys, recoveryCodesLeft }: Security): ReactNode {
  const t = useTranslations("factors");
  const remove = (run: () => Promise<unknown>): ReactNode => (
    <Action small look="danger" label={t("remove")} description={t("removeHint")} run={run} />
  );
  return (
    <>
      <Row name={t("authenticator")} state={t(totp ? "inUse" : "notSetUp")}>
        <AddAuthenticator small label={t(totp ? "replace" : "addAuthenticator")} />
        {totp && remove(() => api.auth.totp.remove.mutate())}
      </Row>
      {passkeys.map(({ id, name, createdAt, lastUsedAt }) => (
        <Row
          key={id}
          name={name}
          state={
            <>
              {t(lastUsedAt ? "passkeyUsed" : "passkeyAdded")} <Time value={lastUsedAt ?? createdAt} />
            </>
          }
        >
          {remove(() => api.auth.passkeys.remove.mutate({ id }))}
        </Row>
      ))}
      <Row name={t("passkeys")} state={t("passkeyHint")}>
        <AddPasskey small />
      </Row>
      {(totp || passkeys.length > 0) && (
        <Row name={t("recoveryCodes")} state={t("codesLeft", { count: recoveryCodesLeft })}>
          <Action
            small
            label={t("newCodes")}
            description={t("newCodesHint")}
            run={() => api.auth.renewRecoveryCodes.mutate()}
            outcome={({ recoveryCodes }) => <RecoveryCodes codes={recoveryCodes} />}
          />
        </Row>
      )}
    </>
  );
}

export function WaysIn(): ReactNode {
  const t = useTranslations();
  const failed = ssoFailure(useSearchParams().get("failed"));
  const { data, error } = useQuery(trpc.auth.security.queryOptions());
  return (
    <Section title={t("account.waysIn")} description={t("account.waysInHint")}>
      {failed && <Notice tone="danger">{t(`errors.${failed}`)}</Notice>}
      <FailureNotice failure={error} />
      {!data && !error && <Loading />}
      {data && (
        <ul className="divide-y rounded-lg border">
          <Factors {...data} />
          {data.sso && <SingleSignOn sso={data.sso} />}
          <Row
            name={t("users.email")}
            state={data.email ?? t(data.emailDamaged ? "account.emailDamaged" : "account.noEmail")}
          >
            <Action
              small
              label={t("account.changeEmail")}
              confirm={t("common.save")}
              run={({ optional }) => api.auth.setEmail.mutate({ email: optional("email") })}
            >
              <TextField name="email" type="email" label={t("users.emailOptional")} defaultValue={data.email ?? ""} />
            </Action>
          </Row>
        </ul>
      )}
    </Section>
  );
}
