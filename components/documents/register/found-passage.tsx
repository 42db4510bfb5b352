"use client";

import Link from "next/link";
import { useTranslations } from "next-intl";
import { Fragment, type ReactNode } from "react";
import type { Outputs } from "@/components/api/trpc";
import { handleFor } from "@/components/ui/search-words";

type Match = NonNullable<Outputs["documents"]["list"]["items"][number]["match"]>;

/** The viewer is given the words as the file spells them, which may not be as they were typed. */
function addressOf(id: string, { in: where, fileId = "", within, page, snippet, marks }: Match): string {
  const address = new URLSearchParams({ file: fileId });
  if (where === "contents" && !within) {
    if (page) address.set("page", String(page));
    const phrases = new Set(marks.map(({ start, end }) => `"${snippet.slice(start, end).replaceAll('"', " ")}"`));
    address.set("find", handleFor([...phrases].join(" ")));
  }
  return `/documents/${id}?${address}`;
}

function FoundPassage({ id, match }: { id: string; match: Match }): ReactNode {
  const t = useTranslations("documents");
  const { snippet, marks, fileName, within, page } = match;
  const source = match.in === "name" ? [t("inFileName")] : [fileName, within, page && t("onPage", { page })];
  return (
    <Link
      prefetch={false}
      href={addressOf(id, match)}
      className="group wrap-anywhere mt-0.5 block max-w-4xl py-0.5 text-muted text-xs leading-5"
    >
      <span className="link mr-1 group-hover:underline">{source.filter(Boolean).join(" · ")}</span>{" "}
      {marks.map(({ start, end }, index) => (
        <Fragment key={start}>
          {snippet.slice(marks[index - 1]?.end ?? 0, start)}
          <mark className="rounded-xs bg-yellow-200 text-black">{snippet.slice(start, end)}</mark>
        </Fragment>
      ))}
      {snippet.slice(marks.at(-1)?.end ?? 0)}
    </Link>
  );
}

/** Where a search met its words in a file. A match in the number or the title is in the row already. */
export function passageOf({ id, match }: { id: string; match?: Match }): ReactNode {
  return match?.fileId && <FoundPassage id={id} match={match} />;
}
