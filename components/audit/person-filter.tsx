"use client";

import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { useTranslations } from "next-intl";
import { type ReactNode, useEffect, useState } from "react";
import { trpc } from "@/components/api/trpc";
import { PersonPicker } from "@/components/ui/person-picker";

const TYPING_PAUSE_MS = 200;

export function PersonFilter({
  value = "",
  onChange,
}: {
  value?: string;
  onChange(username: string): void;
}): ReactNode {
  const t = useTranslations("audit");
  const [typed, setTyped] = useState<string>();
  const [query, setQuery] = useState("");
  useEffect(() => {
    const timer = setTimeout(() => setQuery(typed?.trim().slice(0, 200) ?? ""), TYPING_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [typed]);
  const enabled = query.length >= 2;
  const { data } = useQuery(trpc.audit.people.queryOptions({ query }, { enabled, placeholderData: keepPreviousData }));
  return (
    <PersonPicker
      label={t("person")}
      placeholder={t("personHint")}
      text={typed ?? value}
      people={enabled ? data : undefined}
      onType={(text) => {
        setTyped(text);
        if (!text) onChange("");
      }}
      onPick={(username) => {
        setTyped(undefined);
        onChange(username.trim());
      }}
    />
  );
}
