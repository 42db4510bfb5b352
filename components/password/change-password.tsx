"use client";

import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { mutate } from "@/components/api/mutate";
import type { Values } from "@/components/ui/form";
import type { PasswordRule } from "@/domain/password-rules";
import { NewPasswordField } from "./new-password-field";
import { PasswordField } from "./password-field";

export function changePassword(values: Values): Promise<unknown> {
  return mutate("auth.changePassword", {
    currentPassword: values.text("currentPassword"),
    newPassword: values.text("newPassword"),
  });
}

export function ChangePasswordFields({ username, rule }: { username: string; rule: PasswordRule }): ReactNode {
  const t = useTranslations("password");
  return (
    <>
      {/* Tells a password manager which entry to update. */}
      <input hidden readOnly name="username" autoComplete="username" value={username} />
      <PasswordField name="currentPassword" label={t("current")} autoComplete="current-password" />
      <NewPasswordField name="newPassword" label={t("new")} username={username} rule={rule} />
    </>
  );
}
