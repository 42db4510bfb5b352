"use client";

import { useTranslations } from "next-intl";
import { type ReactNode, useEffect, useState } from "react";
import type { Failure } from "@/components/api/failure";
import { mutate } from "@/components/api/mutate";
import { leaveFor, signIn } from "@/components/api/session";
import { NewPasswordField } from "@/components/password/new-password-field";
import { FailureNotice } from "@/components/ui/failure-notice";
import { TextField } from "@/components/ui/field";
import { Form, FormFailure, Submit, type Values } from "@/components/ui/form";
import { HOME } from "@/domain/landing";
import type { PasswordRule } from "@/domain/password-rules";
import { Heading } from "./heading";

const token = (): string => location.hash.slice(1);

/** The page behind a one-time link: choose a password, and be signed in. */
export function LinkForm({
  purpose,
  rule,
}: {
  purpose: "setup" | "invitation" | "reset";
  rule: PasswordRule;
}): ReactNode {
  const t = useTranslations();
  const [username, setUsername] = useState<string>();
  const [refusal, setRefusal] = useState<Failure>();
  const first = purpose === "setup";

  useEffect(() => {
    const describe = (): void => {
      setRefusal(undefined);
      mutate("auth.link.describe", { token: token() }).then((link) => setUsername(link.username ?? ""), setRefusal);
    };
    describe();
    // Pasting a newer link into the same tab changes only the fragment.
    addEventListener("hashchange", describe);
    return () => removeEventListener("hashchange", describe);
  }, []);

  async function submit(values: Values): Promise<void> {
    const account = { username: values.text("username"), password: values.text("password") };
    if (first) await mutate("auth.setUp", { token: token(), ...account, name: values.text("name") });
    else await mutate("auth.link.redeem", { token: token(), password: account.password });
    // The link is spent now. If signing in fails, the sign-in page is where to go on.
    await signIn(account).catch(() => {});
    leaveFor(HOME);
  }

  return (
    <Form onSubmit={submit}>
      <Heading title={t(`titles.${purpose}`)}>{!refusal && t(`entrance.${purpose}`)}</Heading>
      {refusal && (
        <>
          <FailureNotice failure={refusal} />
          <a className="link" href="/login">
            {t("entrance.toSignIn")}
          </a>
        </>
      )}
      {!refusal && username !== undefined && (
        <>
          {first && <TextField name="name" label={t("common.fullName")} autoComplete="name" required autoFocus />}
          <TextField
            name="username"
            label={t("common.username")}
            autoComplete="username"
            autoCapitalize="none"
            required
            readOnly={!first}
            value={username}
            onChange={({ target }) => setUsername(target.value)}
          />
          <NewPasswordField name="password" label={t("password.label")} username={username} rule={rule} />
          <FormFailure />
          <Submit>{t(first ? "entrance.createAdministrator" : "entrance.setPassword")}</Submit>
        </>
      )}
    </Form>
  );
}
