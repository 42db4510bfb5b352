"use client";

import { Check, Circle } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import {
  checkRules,
  MAX_PASSWORD_LENGTH,
  minimumLength,
  type PasswordRule,
  REMEMBERED_PASSWORDS,
} from "@/domain/password-rules";
import { PasswordField } from "./password-field";

export function NewPasswordField(props: {
  name: string;
  label: string;
  username: string;
  rule: PasswordRule;
}): ReactNode {
  const t = useTranslations("password");
  const [typed, setTyped] = useState("");
  const { longEnough, shortEnough, ...others } = checkRules(typed, props.username.trim(), props.rule);
  const rules = Object.entries({ length: longEnough && shortEnough, ...others }) as [
    keyof typeof others | "length",
    boolean,
  ][];
  const hint = (
    <>
      <ul className="grid gap-0.5">
        {rules.map(([rule, holds]) => {
          const met = holds && typed !== "";
          return (
            <li key={rule} className={`flex items-center gap-1.5 ${met ? "text-success" : ""}`}>
              {met ? <Check className="size-3.5" /> : <Circle className="size-3.5 p-0.5" />}
              {t(`rules.${rule}`, { min: minimumLength(props.rule), max: MAX_PASSWORD_LENGTH })}
              <span className="sr-only">: {t(met ? "met" : "unmet")}</span>
            </li>
          );
        })}
      </ul>
      <p>{t("checkedOnSave", { count: REMEMBERED_PASSWORDS })}</p>
    </>
  );
  return (
    <PasswordField
      name={props.name}
      label={props.label}
      hint={hint}
      autoComplete="new-password"
      onChange={({ target }) => setTyped(target.value)}
    />
  );
}
