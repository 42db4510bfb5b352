"use client";

import { useSearchParams } from "next/navigation";
import { type ReactNode, use, useEffect, useRef, useSyncExternalStore } from "react";
import { TextField } from "./field";
import { handleFor, holdsWords, replaceAddress, WordsOwner, wordsFor } from "./search-words";

export type SetFilters<K extends string> = (changes: Partial<Record<K, string>>) => void;

const neverChanges = () => () => {};

/** A table's filters live in the address, so that a view can be bookmarked and sent. Search words stay in the tab. */
export function useFilters<K extends string>(...names: K[]): [Partial<Record<K, string>>, SetFilters<K>] {
  const params = useSearchParams();
  const owner = use(WordsOwner);
  // The server does not know the words, and the first render must agree with its own.
  const hydrated = useSyncExternalStore(
    neverChanges,
    () => true,
    () => false,
  );
  const filters = Object.fromEntries(
    names.flatMap((name) => {
      const given = params.get(name);
      const value = given && holdsWords(name) ? hydrated && wordsFor(given, owner) : given;
      return value ? [[name, value]] : [];
    }),
  );
  // After every render, since Next drops an entry's state when it follows a link or refreshes.
  useEffect(() => {
    // Later than Next's own effects, one of which begins to follow `history`.
    const timer = setTimeout(() => replaceAddress(new URL(location.href), owner));
    return () => clearTimeout(timer);
  });
  const set: SetFilters<K> = (changes) => {
    const url = new URL(location.href);
    for (const [name, value] of Object.entries<string | undefined>(changes)) {
      if (value) url.searchParams.set(name, holdsWords(name) ? handleFor(value) : value);
      else url.searchParams.delete(name);
    }
    replaceAddress(url, owner);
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
