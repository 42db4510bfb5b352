import type { z } from "zod";
import { nameOf, type Verdict } from "@/server/features/search/confirm";
import type { Sought } from "@/server/features/search/query/parse-query";
import { snippetOfContents, snippetOfDescription } from "@/server/features/search/query/snippet";
import type { Described } from "@/server/features/search/text/description";
import { searchableName } from "@/server/features/search/text/file-name";
import { foldInPlace } from "@/server/features/search/text/fold";
import { tidy } from "@/server/features/search/text/tidy";
import type { ActorContext } from "@/server/guard/context";
import { record } from "@/server/guard/record/record";
import type { match } from "../schemas";

export type Match = z.output<typeof match>;

export function matchOf(
  ctx: ActorContext,
  query: Sought[],
  { number, title, tags }: Described,
  { named, passage }: Verdict,
): Match {
  if (passage) {
    const {
      file,
      part: { text, ...place },
      folded,
    } = passage;
    return {
      in: "contents",
      fileId: file.id,
      fileName: nameOf(ctx, file),
      ...place,
      ...snippetOfContents(text, query, folded),
    };
  }
  if (!named) return { in: "description", ...snippetOfDescription(tidy([number, title, ...tags].join(" · ")), query) };
  const shown = tidy(named.name);
  const folded = foldInPlace(searchableName(named.name)).slice(0, shown.length);
  return { in: "name", fileId: named.file.id, fileName: named.name, ...snippetOfContents(shown, query, folded) };
}

/** One record for the page, without a scope: it names files of several parties, so only the site's auditors read it. */
export async function recordSnippets(ctx: ActorContext, listed: readonly { match?: Match }[]): Promise<void> {
  const files = listed.flatMap(({ match }) => (match?.in === "contents" ? [match.fileId] : []));
  if (files.length > 0) await record(ctx, { action: "SNIPPETS_SHOWN", details: { files } });
}
