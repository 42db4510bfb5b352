export const permissions = [
  "document.read",
  "document.download",
  "document.create",
  "document.edit",
  "document.delete",
  "document.import",
  "document.editOthers",
  "document.send",
  "access.grant",
  "audit.read",
  "project.edit",
  "contract.create",
  "contract.edit",
  "project.create",
  "user.manage",
  "role.manage",
  "organization.manage",
] as const;

export type Permission = (typeof permissions)[number];

export function isPermission(name: string): name is Permission {
  return permissions.includes(name as Permission);
}

export const SUPERADMIN = "Superadmin";

/** Those that can be held on a single document. */
export const documentPermissions: readonly Permission[] = permissions.filter(
  (name) => (name.startsWith("document.") && name !== "document.send") || name === "audit.read",
);

/** Whether a role with these permissions does more than handle documents. */
export function isAdministrative(held: readonly string[]): boolean {
  return held.some((name) => !name.startsWith("document."));
}
