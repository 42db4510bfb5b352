"use client";

import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { ScopeLabel } from "@/components/access/scopes";
import { Day, formatSize, Time } from "@/components/ui/formatted";
import type { Scope } from "@/domain/scope";

/** For a field whose values are Bollard's own terms, where in messages/ their words are. */
const vocabularies = new Map([
  ["role", "roles.names"],
  ["permission", "permissions"],
  ["permissions", "permissions"],
  ["rule", "alerts.names"],
  ["action", "actions"],
  ["outcome", "audit.outcomes"],
  ["purpose", "transmittals.purposes"],
  ["code", "transmittals.codes"],
  ["answerCodes", "transmittals.codes"],
  ["reason", "details.reasons"],
  ...["cause", "client", "entityType", "factor", "format", "kind", "method"].map(
    (field) => [field, "details.terms"] as const,
  ),
]);

const TIMES = ["expiresAt", "firstOpenedAt", "since"];

/** A record may be older or newer than these pages, so a term without words shows as it was recorded. */
function useWords(): (vocabulary: string | undefined, term: string) => string {
  const t = useTranslations();
  return (vocabulary, term) => {
    // A dot in a message's key would mean nesting.
    const key = `${vocabulary}.${term.replaceAll(".", "_")}` as "details.yes";
    return vocabulary && t.has(key) && typeof t.raw(key) === "string" ? t(key) : term;
  };
}

export function useFieldName(): (field: string) => string {
  const words = useWords();
  return (field) => words("details.fields", field);
}

export function DetailValue({ field, value }: { field: string; value: unknown }): ReactNode {
  const t = useTranslations("details");
  const words = useWords();
  const nameOf = useFieldName();
  if (value === undefined || value === null || value === "") return "–";
  if (typeof value === "boolean") return t(value ? "yes" : "no");
  if (typeof value === "number")
    return field === "size" || field === "storageQuota" ? formatSize(value) : String(value);
  if (typeof value === "string") {
    const isDate = !Number.isNaN(Date.parse(value));
    if (isDate && TIMES.includes(field)) return <Time value={value} />;
    if (isDate && field === "date") return <Day value={value} />;
    return <span className="wrap-anywhere">{words(vocabularies.get(field), value)}</span>;
  }
  if (Array.isArray(value) && value.every((each) => typeof each === "string"))
    return (
      <span className="wrap-anywhere">
        {value.map((each) => words(vocabularies.get(field), each)).join(", ") || "–"}
      </span>
    );
  if (field === "scope" && ["global", "organization", "project", "contract"].includes((value as Scope).level))
    return <ScopeLabel scope={value as Scope} />;
  const isList = Array.isArray(value);
  return (
    <ul className={isList ? "grid gap-2" : undefined}>
      {Object.entries(value as object).map(([name, each]) => (
        <li key={name}>
          {!isList && <span className="text-muted">{nameOf(name)}: </span>}
          <DetailValue field={isList ? field : name} value={each} />
        </li>
      ))}
    </ul>
  );
}
