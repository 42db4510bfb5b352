// The rules that need no dictionary or database. The pages import this file to show them live.

export type PasswordRule = "characters" | "length";

export const MAX_PASSWORD_LENGTH = 128;
export const REMEMBERED_PASSWORDS = 5;

export function minimumLength(rule: PasswordRule): number {
  return rule === "length" ? 15 : 8;
}

export interface RuleResults {
  longEnough: boolean;
  shortEnough: boolean;
  /** These three are left out under the length rule. */
  upper?: boolean;
  lower?: boolean;
  digit?: boolean;
  withoutUsername: boolean;
}

export function checkRules(typed: string, username: string, rule: PasswordRule): RuleResults {
  const password = typed.normalize("NFC");
  const length = [...password].length;
  const characters = {
    upper: /\p{Lu}/u.test(password),
    lower: /\p{Ll}/u.test(password),
    digit: /\p{Nd}/u.test(password),
  };
  return {
    longEnough: length >= minimumLength(rule),
    shortEnough: length <= MAX_PASSWORD_LENGTH,
    ...(rule === "characters" && characters),
    withoutUsername: username === "" || !password.toLowerCase().includes(username.toLowerCase()),
  };
}
