import { type SetFilters, useFilters } from "@/components/ui/filters";
import type { Outcome } from "@/domain/audit/outcomes";

const names = [
  "action",
  "outcome",
  "username",
  "organization",
  "entityId",
  "documentId",
  "documentNumber",
  "address",
  "from",
  "to",
] as const;

type Name = (typeof names)[number];

export interface AuditFilters {
  values: Partial<Record<Name, string>> & { outcome?: Outcome };
  set: SetFilters<Name>;
  clear(): void;
}

export function useAuditFilters(): AuditFilters {
  const [values, set] = useFilters(...names);
  return {
    values: values as AuditFilters["values"],
    set,
    clear: () => set(Object.fromEntries(names.map((name) => [name, ""]))),
  };
}
