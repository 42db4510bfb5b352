import htmlTags from "html-tags";

const OBSOLETE_ELEMENTS =
  "acronym applet basefont big blink center font frame frameset marquee nobr noembed noframes plaintext strike tt xmp";
const ELEMENTS = new Set<string>([...htmlTags, ...OBSOLETE_ELEMENTS.split(" ")]);

// The start of a tag, an attribute's value, or the end of a tag. An attribute has a name of two letters or more,
// or a quoted value, which spares formulas such as `x=1`.
const TOKEN = /<(?<slash>\/?)(?<name>[a-z][a-z0-9]*)(?=[ />])(?<empty> *\/ *>)?|(?<value>[a-z]{2} *=|= *["'])|>/gi;

export interface Tag {
  name: string;
  isClosing: boolean;
}

/**
 * Finds the real HTML tags, by the offset of their `<`. An HTML parser would also take `<Section 3>` and
 * `a<b and c>d` for tags. Here an element's name, alone or before plain words, counts only if a closing tag matches it:
 * `Grid <A> to <B>` is a drawing's title.
 */
export function findTags(text: string): Map<number, Tag> {
  const tags = new Map<number, Tag>();
  const unmatchedClosings = new Map<string, number>();
  let endFollows = false;
  let valueFollows = false;

  // Going backwards settles each `<` by what follows it without scanning that text again.
  for (const { 0: token, index, groups = {} } of [...text.matchAll(TOKEN)].reverse()) {
    if (token.endsWith(">")) [endFollows, valueFollows] = [true, false];
    if (groups.value) valueFollows = true;
    const name = groups.name?.toLowerCase();
    if (!name || !endFollows || !ELEMENTS.has(name)) continue;

    const isClosing = groups.slash === "/";
    const closings = unmatchedClosings.get(name) ?? 0;
    if (isClosing || groups.empty || valueFollows || closings > 0 || name === "script") {
      tags.set(index, { name, isClosing });
      unmatchedClosings.set(name, isClosing ? closings + 1 : Math.max(closings - 1, 0));
    }
  }
  return tags;
}
