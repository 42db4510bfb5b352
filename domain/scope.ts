import type { Scope } from "@/server/features/places/find-scope";

/** Empty for the global scope. Apart from scope.ts, so that pages can import it. */
export function scopeName(scope: Scope): string {
  if (scope.level === "global") return "";
  if (scope.level === "organization") return scope.organization;
  return scope.level === "project" ? scope.project : `${scope.project} / ${scope.contract}`;
}
