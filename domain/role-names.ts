import { SUPERADMIN } from "./permissions";

export const builtInRoleNames = [
  "Viewer",
  "Editor",
  "Document Control",
  "Contract Admin",
  "Project Manager",
  "Org Admin",
  "Auditor",
  SUPERADMIN,
] as const;

export type BuiltInRole = (typeof builtInRoleNames)[number];

/** A built-in role in the reader's language, and a custom one as it was typed. The API takes the English names. */
export function roleName(role: string, t: (key: `roles.names.${BuiltInRole}`) => string): string {
  const builtIn = builtInRoleNames.find((name) => name === role);
  return builtIn ? t(`roles.names.${builtIn}`) : role;
}
