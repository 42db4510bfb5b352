"use client";

import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { useRef, useState } from "react";
import { api } from "@/components/api/trpc";
import type { Column } from "@/components/ui/table";
import type { Listed } from "./columns";
import type { ListInput } from "./filters";

export interface Selection {
  /** The ticked rows. Only what is listed counts, so that a changed filter leaves nothing chosen unseen. */
  rows: Listed[];
  /** Everything that the filters find is meant, also what is not listed yet. */
  whole: boolean;
  selectWhole(): void;
  /** With `whole`, it fetches them all. */
  resolve(): Promise<Listed[]>;
  tick(document: Listed): ReactNode;
  column: Column<Listed>;
}

export function useSelection(listed: readonly Listed[], input: ListInput): Selection {
  const t = useTranslations("documents");
  const view = JSON.stringify(input);
  const [ticked, setTicked] = useState<ReadonlySet<string>>(new Set());
  const [wholeOf, setWholeOf] = useState<string>();
  const anchor = useRef<string>(undefined);
  const whole = wholeOf === view;
  const rows = listed.filter(({ id }) => whole || ticked.has(id));

  function set(some: readonly Listed[], on: boolean): void {
    setTicked(new Set(listed.filter((each) => (some.includes(each) ? on : rows.includes(each))).map(({ id }) => id)));
    setWholeOf(undefined);
  }

  function toggle(document: Listed, withShift: boolean): void {
    const [here, last] = [listed.indexOf(document), listed.findIndex(({ id }) => id === anchor.current)];
    const from = withShift && last >= 0 ? last : here;
    set(listed.slice(Math.min(from, here), Math.max(from, here) + 1), !rows.includes(document));
    anchor.current = document.id;
  }

  const box = (label: string, checked: boolean, onChange: (withShift: boolean) => void): ReactNode => (
    <input
      type="checkbox"
      className="size-4 align-middle accent-accent max-md:size-6"
      aria-label={label}
      checked={checked}
      onChange={({ nativeEvent }) => onChange((nativeEvent as MouseEvent).shiftKey)}
    />
  );
  const tick = (document: Listed): ReactNode =>
    box(t("select", { number: document.number }), rows.includes(document), (withShift) => toggle(document, withShift));
  const everything = rows.length === listed.length;
  return {
    rows,
    whole,
    selectWhole: () => setWholeOf(view),
    async resolve() {
      if (!whole) return rows;
      const all: Listed[] = [];
      let cursor: string | null = null;
      do {
        const page: { items: Listed[]; nextCursor: string | null } = await api.documents.list.query({
          ...input,
          cursor,
        });
        all.push(...page.items);
        cursor = page.nextCursor;
      } while (cursor);
      return all;
    },
    tick,
    column: {
      header: t("selectAll"),
      narrow: true,
      heading: box(t("selectAll"), everything, () => set(listed, !everything)),
      cell: tick,
    },
  };
}
