import { useQuery } from "@tanstack/react-query";
import { api, type Outputs } from "@/components/api/trpc";
import type { Option } from "@/components/ui/field";
import { useFormWait } from "@/components/ui/form";
import type { Scope } from "@/domain/scope";

export type Organization = Outputs["organizations"]["list"]["items"][number];
export type Project = Outputs["projects"]["list"]["items"][number];
export type Contract = Outputs["contracts"]["list"]["items"][number];
export type Role = Outputs["roles"]["list"]["items"][number];

/** A picker needs every page. Undefined while they load. */
function useWholeList<T>(
  key: unknown[],
  load: (cursor: string | null) => Promise<{ items: T[]; nextCursor: string | null }>,
): T[] | undefined {
  const { data, isPending } = useQuery({
    queryKey: ["whole list", ...key],
    async queryFn() {
      const items: T[] = [];
      let cursor: string | null = null;
      do {
        const page = await load(cursor);
        items.push(...page.items);
        cursor = page.nextCursor;
      } while (cursor);
      return items;
    },
  });
  useFormWait(isPending);
  return data;
}

export function useOrganizations(): Organization[] | undefined {
  return useWholeList(["organizations"], (cursor) => api.organizations.list.query({ cursor }));
}

export function useProjects(): Project[] | undefined {
  return useWholeList(["projects"], (cursor) => api.projects.list.query({ cursor }));
}

export function useContracts(project: string | undefined): Contract[] | undefined {
  return useWholeList(["contracts", project], async (cursor) =>
    project ? api.contracts.list.query({ project, cursor }) : { items: [], nextCursor: null },
  );
}

export function useAllContracts(): Contract[] | undefined {
  return useWholeList(["all contracts"], (cursor) => api.contracts.list.query({ cursor }));
}

export function useRoles(scope?: Scope): Role[] | undefined {
  return useWholeList(["roles", scope], (cursor) => api.roles.list.query({ scope, cursor }));
}

export function optionsOf(things: readonly Organization[] | undefined): Option[] {
  return (things ?? []).map(({ code, name }) => ({ value: code, label: `${code} · ${name}` }));
}

/** What is archived is not offered. What is chosen already always is, so that saving a form cannot drop it. */
export function openOptionsOf(things: readonly Organization[] | undefined, chosen: readonly string[] = []): Option[] {
  const known = optionsOf(things?.filter((thing) => !thing.archived || chosen.includes(thing.code)));
  const others = chosen.filter((code) => !known.some(({ value }) => value === code));
  return [...known, ...others.map((code) => ({ value: code, label: code }))];
}
