import { format } from "numfmt";
import { textCell } from "../cell-text";
import { serialDate } from "../dates/serial-date";
import type { Cell } from "../sheet";
import { parseXml } from "./parse-xml";

export type NumberFormat = "general" | "date" | { pattern: string };

// Excel's own limits, rounded up.
const MAX_PATTERN_LENGTH = 255;
const MAX_PATTERNS = 1000;

// A workbook names these formats by number alone.
const BUILT_IN_PATTERNS: Record<number, string> = {
  1: "0",
  2: "0.00",
  9: "0%",
  10: "0.00%",
  18: "h:mm AM/PM",
  19: "h:mm:ss AM/PM",
  20: "h:mm",
  21: "h:mm:ss",
};
// Western, East Asian and Thai.
const BUILT_IN_DATES = new Set([
  14, 15, 16, 17, 22, 27, 28, 29, 30, 31, 36, 50, 51, 54, 57, 58, 71, 72, 73, 74, 77, 81,
]);
const LITERALS = /"[^"]*"|\[[^\]]*\]|[\\_*].|general/gi;

/** The format of each cell style, by the style's index. */
export async function readNumberFormats(part: AsyncIterable<Buffer>): Promise<NumberFormat[]> {
  const custom = new Map<number, NumberFormat>();
  const ids: number[] = [];
  await parseXml(part, {
    open(name, { numFmtId, formatCode = "" }, parent) {
      if (name === "xf" && parent === "cellXfs") ids.push(Number(numFmtId));
      if (parent === "numFmts" && custom.size < MAX_PATTERNS) custom.set(Number(numFmtId), classify(formatCode));
    },
  });
  return ids.map((id) => custom.get(id) ?? (BUILT_IN_DATES.has(id) ? "date" : classify(BUILT_IN_PATTERNS[id])));
}

function classify(pattern: string | undefined): NumberFormat {
  if (!pattern || pattern.length > MAX_PATTERN_LENGTH) return "general";
  const codes = pattern.replace(LITERALS, "");
  if (/[dybวดป]|mmm/i.test(codes)) return "date";
  // Thousands separators, exponents and fractions only obscure the value.
  return /[0h]/i.test(codes) && !/[,e?]/i.test(codes) ? { pattern } : "general";
}

/** A number as its cell shows it, so that 7 under the format `000` is `007`. */
export function numberCell(value: number, style: NumberFormat, date1904: boolean): Cell {
  // Excel shows 15 digits, which hides the noise of binary fractions.
  const plain = String(Number.isInteger(value) ? value : Number(value.toPrecision(15)));
  if (style === "general") return plain;
  if (style === "date") {
    const date = serialDate(value, date1904);
    return date ? { date } : plain;
  }
  try {
    return textCell(format(style.pattern, value)) || plain;
  } catch {
    return plain;
  }
}
