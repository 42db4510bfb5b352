import { ChevronDown, ChevronUp } from "lucide-react";
import { useTranslations } from "next-intl";
import type { KeyboardEvent, ReactNode } from "react";
import type { Query } from "./find-text";
import { Tool } from "./tool";

export interface Finding {
  /** None while the bar is closed. */
  query: Query | undefined;
  onQuery(query: Query | undefined): void;
  /** None while the search goes on. */
  found: { current: number; total: number } | undefined;
  step(by: 1 | -1): void;
}

export const queryFrom = (words: string | undefined): Query | undefined =>
  words ? { text: words.slice(0, 200), anyWord: true } : undefined;

export function FindBar({ query, onQuery, found, step, onClose }: Finding & { onClose(): void }): ReactNode {
  const t = useTranslations("preview");
  function onKeyDown(event: KeyboardEvent): void {
    if (event.key === "Enter") step(event.shiftKey ? -1 : 1);
    else if (event.key === "Escape") onClose();
    else return;
    event.preventDefault();
  }
  const outcome = found?.total ? t("matchOf", found) : t(found ? "noMatch" : "finding");
  return (
    <div className="flex items-center gap-1 border-b bg-panel p-1">
      <input
        type="search"
        enterKeyHint="search"
        maxLength={200}
        aria-label={t("findWhat")}
        placeholder={t("findWhat")}
        className="control h-8 flex-1"
        value={query?.text ?? ""}
        onChange={({ target }) => onQuery({ text: target.value })}
        onKeyDown={onKeyDown}
      />
      <span role="status" className="whitespace-nowrap px-1 text-muted tabular-nums">
        {query?.text.trim() && outcome}
      </span>
      <Tool label={t("previousMatch")} atLimit={!found?.total} onClick={() => step(-1)}>
        <ChevronUp />
      </Tool>
      <Tool label={t("nextMatch")} atLimit={!found?.total} onClick={() => step(1)}>
        <ChevronDown />
      </Tool>
    </div>
  );
}
