import { textCell } from "../cell-text";
import type { Attributes } from "../containers/parse-xml";
import { joinSpellings, plainNumber } from "../number-formats";
import type { Cell } from "../sheet";

/** Thousands separators, exponents, fractions and a column that was too narrow. */
const OBSCURED = /\d[,\s]\d|\dE[+-]|##/;

/** The file keeps both a cell's value and the paragraphs that show it. */
export function toCell(attributes: Attributes, paragraphs: string[], everySpelling = false): Cell {
  const { "office:value-type": type, "office:value": value, "office:date-value": day } = attributes;
  const shown = paragraphs.join("\n");
  if (attributes["calcext:value-type"] === "error") return { fault: "errorCell", value: shown.slice(0, 12) };
  if (attributes["table:formula"] && !type && paragraphs.length === 0) return { fault: "noFormulaResult", value: "" };
  if (type === "boolean") return attributes["office:boolean-value"] === "true" ? "TRUE" : "FALSE";
  if (type === "date" && day && /^\d{4}-\d\d-\d\d/.test(day))
    return everySpelling ? joinSpellings(shown, day.slice(0, 10)) : { date: day.slice(0, 10), shown };
  if (type !== "string" && value && Number.isFinite(Number(value))) {
    const plain = plainNumber(Number(value));
    if (everySpelling) return joinSpellings(shown, plain);
    return (!OBSCURED.test(shown) && textCell(shown)) || plain;
  }
  return textCell(shown || (attributes["office:string-value"] ?? ""));
}
