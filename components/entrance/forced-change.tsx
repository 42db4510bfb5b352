"use client";

import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { leaveFor, signOut } from "@/components/api/session";
import { ChangePasswordFields, changePassword } from "@/components/password/change-password";
import { Button } from "@/components/ui/button";
import { Form, FormFailure, Submit } from "@/components/ui/form";
import type { PasswordRule } from "@/domain/password-rules";
import { Heading } from "./heading";

export function ForcedChange({
  landing,
  ...account
}: {
  username: string;
  rule: PasswordRule;
  landing: string;
}): ReactNode {
  const t = useTranslations();
  return (
    <Form onSubmit={(values) => changePassword(values).then(() => leaveFor(landing))}>
      <Heading title={t("titles.changePassword")}>{t("entrance.mustChange")}</Heading>
      <ChangePasswordFields {...account} />
      <FormFailure />
      <Submit>{t("titles.changePassword")}</Submit>
      <Button look="quiet" onClick={signOut}>
        {t("common.signOut")}
      </Button>
    </Form>
  );
}
