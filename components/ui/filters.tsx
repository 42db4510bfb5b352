"use client";

import { useSearchParams } from "next/navigation";
import { type ReactNode, useEffect, useRef } from "react";
import { TextField } from "./field";

export type SetFilters<K extends string> = (changes: Partial<Record<K, string>>) => void;

/** A table's filters live in the address, so that a view can be bookmarked and sent. */
export function useFilters<K extends string>(...names: K[]): [Partial<Record<K, string>>, SetFilters<K>] {
  const params = useSearchParams();
  const filters = Object.fromEntries(names.flatMap((name) => (params.get(name) ? [[name, params.get(name)]] : [])));
  const set: SetFilters<K> = (changes) => {
    const url = new URL(location.href);
    for (const [name, value] of Object.entries<string | undefined>(changes)) {
      if (value) url.searchParams.set(name, value);
      else url.searchParams.delete(name);
    }
    history.replaceState(null, "", url);
  };
  return [filters as Partial<Record<K, string>>, set];
}

export function FilterBar({ children }: { children: ReactNode }): ReactNode {
  return (
    <search className="grid grid-cols-[repeat(auto-fill,minmax(9rem,1fr))] gap-3 [&_label]:text-muted [&_label]:text-xs">
      {children}
    </search>
  );
}

const TYPING_PAUSE_MS = 250;

interface TypedFilterProps {
  label: string;
  value: string | undefined;
  type?: "search" | "date";
  placeholder?: string;
  suggestions?: readonly string[];
  onChange(value: string): void;
}

/** Reports once typing pauses, and follows the address when something else changes it. */
export function TypedFilter({ value = "", onChange, type = "search", ...field }: TypedFilterProps): ReactNode {
  const input = useRef<HTMLInputElement>(null);
  const timer = useRef<number>(undefined);
  useEffect(() => {
    if (input.current && document.activeElement !== input.current) input.current.value = value;
  }, [value]);
  useEffect(() => () => clearTimeout(timer.current), []);
  return (
    <TextField
      {...field}
      ref={input}
      type={type}
      defaultValue={value}
      onChange={({ target }) => {
        clearTimeout(timer.current);
        timer.current = window.setTimeout(() => onChange(target.value.trim()), TYPING_PAUSE_MS);
      }}
    />
  );
}
