import { readFileSync } from "node:fs";

/** A line, with those that a backslash, `&&` or a here-document joins to it. */
const COMMAND = /^.*<<END\n[\s\S]*?\nEND$|^(?:.*(?:\\|&&)\n)*.+/gm;

/** The commands in the `sh` blocks of a page of docs/operations, under "page: heading". */
export function commandsOf(page: string): Map<string, string[]> {
  const sections = new Map<string, string[]>();
  const text = readFileSync(`docs/operations/${page}.md`, "utf8");
  let section = "";
  for (const [, heading, language, block = ""] of text.matchAll(/^#+ (.+)|^```(\w*)\n([\s\S]*?)^```/gm)) {
    if (heading) section = `${page}: ${heading}`;
    if (language === "sh") sections.set(section, [...(sections.get(section) ?? []), ...(block.match(COMMAND) ?? [])]);
  }
  return sections;
}
