import type { Inputs } from "@/components/api/trpc";
import type { SetFilters } from "@/components/ui/filters";
import { useFilters } from "@/components/ui/filters";

const narrowing = [
  "query",
  "project",
  "contract",
  "type",
  "originator",
  "recipient",
  "tag",
  "from",
  "to",
  "unread",
] as const;
const viewed = [...narrowing, "sort", "order"] as const;

type Name = (typeof viewed)[number] | "trash";
export type ListInput = Inputs["views"]["save"]["filters"];

export interface Register {
  filters: Partial<Record<Name, string>>;
  set: SetFilters<Name>;
  /** The filters and the order, as the exports take them. */
  query: Record<string, string>;
  /** The same, as the procedures take them. */
  input: ListInput;
  narrowed: boolean;
  /** Shows a saved view, or without one everything. */
  show(view?: Record<string, string | boolean>): void;
}

export function useRegister(): Register {
  const [filters, set] = useFilters<Name>(...viewed, "trash");
  const { trash: _, ...asked } = filters;
  const query = asked.query ? { sort: "relevance", ...asked } : asked;
  return {
    filters,
    set,
    query,
    input: { ...(query as ListInput), unread: query.unread ? query.unread === "true" : undefined },
    narrowed: narrowing.some((name) => filters[name]),
    show: (view) =>
      set(Object.fromEntries((view ? viewed : narrowing).map((name) => [name, String(view?.[name] ?? "")]))),
  };
}
