"use client";

import { useQuery } from "@tanstack/react-query";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { useState } from "react";
import type { Outputs } from "@/components/api/trpc";
import { trpc } from "@/components/api/trpc";
import { TextField } from "@/components/ui/field";

export function useSuggestions(): Outputs["documents"]["suggestions"] {
  return (
    useQuery(trpc.documents.suggestions.queryOptions(undefined, { staleTime: 60_000 })).data ?? { types: [], tags: [] }
  );
}

export const tagsIn = (typed: string): string[] =>
  typed
    .split(/[,;]/)
    .map((tag) => tag.trim())
    .filter(Boolean);

export function TypeField({ defaultValue }: { defaultValue?: string }): ReactNode {
  const t = useTranslations("documents");
  return <TextField name="type" label={t("type")} defaultValue={defaultValue} suggestions={useSuggestions().types} />;
}

export function TagsField({
  name,
  label,
  start = [],
}: {
  name: string;
  label: string;
  start?: readonly string[];
}): ReactNode {
  const t = useTranslations("documents");
  const [typed, setTyped] = useState(start.join(", "));
  // A browser completes the whole value, so each suggestion repeats the tags that are finished.
  const finished = /^.*[,;]\s*/.exec(typed)?.[0] ?? "";
  const suggestions = useSuggestions()
    .tags.filter((tag) => !tagsIn(finished).includes(tag))
    .map((tag) => finished + tag);
  return (
    <TextField
      name={name}
      label={label}
      placeholder={t("tagsHint")}
      value={typed}
      onChange={({ target }) => setTyped(target.value)}
      suggestions={suggestions}
    />
  );
}
