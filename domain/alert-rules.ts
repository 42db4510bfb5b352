export const ruleNames = [
  "guessing",
  "spraying",
  "success-after-failures",
  "token-reuse",
  "mass-download",
  "privileged-grant",
  "virus",
  "verification-failed",
  "false-row",
] as const;

export type Rule = (typeof ruleNames)[number];
