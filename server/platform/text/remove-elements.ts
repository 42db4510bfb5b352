import sanitizeHtml from "sanitize-html";
import { findTags } from "./find-tags";

const CODE_ELEMENTS = ["script", "style"];
// The parser's time grows with the square of the nesting depth, and only code elements reach it able to nest.
const MAX_CODE_ELEMENTS = 1000;

// Stand-ins that carry a typed `<` and `&` past the parser.
const LESS_THAN = "\u0001";
const AMPERSAND = "\u0002";

/** Removes the tags that `findTags` finds, and the contents of scripts and styles. `text` has no control characters. */
export function removeElements(text: string): string {
  const tags = findTags(text);
  if (tags.size === 0) return text;

  let codeElements = 0;
  const html = text.replaceAll("&", AMPERSAND).replace(/<(\/?[a-z0-9]*)/gi, (start, rest: string, offset: number) => {
    const tag = tags.get(offset);
    if (!tag) return LESS_THAN + rest;
    if (CODE_ELEMENTS.includes(tag.name) && (tag.isClosing || ++codeElements <= MAX_CODE_ELEMENTS)) return start;
    // As a void element it neither nests nor, like `<option>` or `<textarea>`, takes the text after it along.
    return "<wbr";
  });

  return sanitizeHtml(html, { allowedTags: [], allowedAttributes: {}, nonTextTags: CODE_ELEMENTS })
    .replaceAll("&lt;", "<")
    .replaceAll("&gt;", ">")
    .replaceAll(LESS_THAN, "<")
    .replaceAll(AMPERSAND, "&");
}
