import { text as wholeText } from "node:stream/consumers";
import type { Archive } from "@/server/platform/tables/containers/archive";
import { parseInSteps } from "@/server/platform/tables/containers/parse-xml";
import { CONTENT, refuseIfEncrypted, spaceOf } from "@/server/platform/tables/ods/open-document";
import { odsSheets } from "@/server/platform/tables/ods/read-ods";
import type { Limits, Piece } from "../messages";
import { forSearch, readSheets } from "./read-sheets";

/** It has the headers and footers. */
const STYLES = "styles.xml";
const PARAGRAPHS = new Set(["p", "h"]);
const UNSEEN = new Set(["tracked-changes", "binary-data", "note-citation", "desc"]);

/** What a comment holds beside its paragraphs is its author and its time. */
const isUnseen = (path: readonly string[]): boolean =>
  path.some((name) => UNSEEN.has(name)) || (path.at(-2) === "annotation" && path.at(-1) !== "p");

async function* readPart(part: AsyncIterable<Buffer>): AsyncGenerator<Piece> {
  let found = "";
  // A note or a frame puts its paragraphs in the middle of another, perhaps in the middle of a word.
  const open: string[] = [];
  const add = (text: string): void => {
    if (open.length > 0) open.push(open.pop() + text);
  };
  const steps = parseInSteps(part, {
    open(name, attributes) {
      if (PARAGRAPHS.has(name)) open.push("");
      else add(spaceOf(name, attributes));
      const typed = name === "password" ? undefined : attributes["form:current-value"];
      const shown = typed ?? attributes["form:label"];
      if (shown) found += `${shown} |\n`;
    },
    text(text, path) {
      if (!isUnseen(path)) add(text);
    },
    close(name) {
      const paragraph = PARAGRAPHS.has(name) && open.pop();
      if (paragraph) found += `${paragraph} |\n`;
    },
  });
  for await (const _ of steps) {
    yield { text: found };
    found = "";
  }
}

/** odt, ods, odp and odg. */
export async function* readOpenDocument(archive: Archive, limits: Limits): AsyncGenerator<Piece> {
  await refuseIfEncrypted(archive);
  const type = archive.has("mimetype") ? await wholeText(archive.read("mimetype", 1024)) : "";
  // Cells that make no sound table are still read, as they are shown.
  const sheets = type.includes("spreadsheet") && (await odsSheets(archive, forSearch(limits)).catch(() => undefined));
  if (sheets) return yield* readSheets(sheets);
  for (const part of [CONTENT, STYLES]) if (archive.has(part)) yield* readPart(archive.read(part, Infinity));
}
