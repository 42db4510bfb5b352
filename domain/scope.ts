/** A place as callers name it. */
export type Scope =
  | { level: "global" }
  | { level: "organization"; organization: string }
  | { level: "project"; project: string }
  | { level: "contract"; project: string; contract: string };

/** Empty for the global scope. */
export function scopeName(scope: Scope): string {
  if (scope.level === "global") return "";
  if (scope.level === "organization") return scope.organization;
  return scope.level === "project" ? scope.project : `${scope.project} / ${scope.contract}`;
}
