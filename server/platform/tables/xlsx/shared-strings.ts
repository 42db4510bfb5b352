import { textCell } from "../cell-text";
import { parseXml } from "../containers/parse-xml";
import { MAX_CELL_LENGTH } from "../limits";
import { Unreadable } from "../report";
import type { Cell } from "../sheet";
import { unescapeText } from "./escapes";

// An escaped character takes seven.
const MAX_STORED_LENGTH = 7 * MAX_CELL_LENGTH;

/** Adds a run of rich text to those before it. A phonetic guide is no part of the text. */
export function addRun(text: string, run: string, path: readonly string[]): string {
  return path.includes("rPh") || text.length > MAX_STORED_LENGTH ? text : text + run;
}

export function storedText(text: string): Cell {
  // Joining and cutting again makes a copy. The parser's own slice would keep all the XML around it in memory.
  const copy = unescapeText(` ${text}`.slice(1));
  // A line break may have an escaped return before its own.
  return textCell(copy.replace(/\r+\n?/g, (ends) => (ends.endsWith("\n") ? "\n" : ends)));
}

export async function readSharedStrings(part: AsyncIterable<Buffer>, maxCharacters: number): Promise<Cell[]> {
  const strings: Cell[] = [];
  let text = "";
  let room = maxCharacters;
  await parseXml(part, {
    open(name) {
      if (name === "si") text = "";
    },
    close(name, content, _, path) {
      if (name === "t") text = addRun(text, content, path);
      if (name !== "si") return;
      // Even an empty string takes memory.
      room -= text.length + 16;
      if (room < 0) throw new Unreadable("tooLarge");
      strings.push(storedText(text));
    },
  });
  return strings;
}
