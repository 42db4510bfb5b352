import clsx from "clsx";
import { ChevronLeft, ChevronRight } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { Tool } from "./tool";

export interface Paging {
  page: number;
  count: number;
  /** A number past either end means that end. */
  goTo(page: number): void;
  /** Photos have names; pages have only numbers. */
  photos?: string[];
  /** The pages follow each other in one scroll, so a phone can do without the arrows. */
  continuous?: boolean;
}

export const within = (page: number, count: number): number => Math.min(Math.max(page, 1), count);

const pageWords = { previous: "previous", next: "next", number: "pageNumber", of: "pageOf" } as const;
const photoWords = { previous: "previousPhoto", next: "nextPhoto", number: "photoNumber", of: "photoOf" } as const;

export function Pager({ page, count, goTo, photos, continuous }: Paging): ReactNode {
  const t = useTranslations("preview");
  const words = photos ? photoWords : pageWords;
  const arrow = clsx(continuous && "max-sm:hidden");
  const [typed, setTyped] = useState<string>();
  function commit(): void {
    const digits = typed?.trim().replace(/[๐-๙]/g, (digit) => String("๐๑๒๓๔๕๖๗๘๙".indexOf(digit)));
    if (digits && /^\d+$/.test(digits)) goTo(Number(digits));
    setTyped(undefined);
  }
  return (
    <div className="flex items-center">
      <Tool label={t(words.previous)} className={arrow} atLimit={page === 1} onClick={() => goTo(page - 1)}>
        <ChevronLeft />
      </Tool>
      <input
        aria-label={t(words.number)}
        inputMode="numeric"
        className="control mx-1 h-8 w-10 px-1 text-center"
        value={typed ?? page}
        onChange={(event) => setTyped(event.target.value)}
        onFocus={(event) => event.target.select()}
        onBlur={commit}
        onKeyDown={(event) => event.key === "Enter" && commit()}
      />
      <span aria-hidden className="whitespace-nowrap text-muted tabular-nums">
        / {count}
      </span>
      <span role="status" className="sr-only">
        {t(words.of, { page, count })}
      </span>
      <Tool label={t(words.next)} className={arrow} atLimit={page === count} onClick={() => goTo(page + 1)}>
        <ChevronRight />
      </Tool>
    </div>
  );
}
