import { format } from "numfmt";
import { textCell } from "./cell-text";
import { serialDate } from "./dates/serial-date";
import type { Cell } from "./sheet";

export interface NumberFormat {
  /** What a table takes from the cell: the bare value, a date, or the text that it shows. */
  kind: "value" | "date" | "shown";
  /** Several where each computer shows it in its own way. */
  patterns: string[];
}

export const GENERAL: NumberFormat = { kind: "value", patterns: [] };

// Excel's own limits, rounded up.
const MAX_PATTERN_LENGTH = 255;
export const MAX_PATTERNS = 1000;

// A workbook names these formats by number alone.
const BUILT_IN_PATTERNS: Record<number, string> = {
  1: "0",
  2: "0.00",
  3: "#,##0",
  4: "#,##0.00",
  9: "0%",
  10: "0.00%",
  15: "d-mmm-yy",
  16: "d-mmm",
  17: "mmm-yy",
  18: "h:mm AM/PM",
  19: "h:mm:ss AM/PM",
  20: "h:mm",
  21: "h:mm:ss",
  59: "t0",
  37: "#,##0",
  38: "#,##0",
  39: "#,##0.00",
  40: "#,##0.00",
  41: "#,##0",
  42: "#,##0",
  43: "#,##0.00",
  44: "#,##0.00",
};
// Western, East Asian and Thai.
const LOCAL_DATES = new Set([14, 22, 27, 28, 29, 30, 31, 36, 50, 51, 54, 57, 58, 71, 72, 73, 74, 77, 81]);
const LOCAL_DATE: NumberFormat = { kind: "date", patterns: ["d/m/yyyy", "dd/mm/yyyy", "d/m/bbbb"] };
const LITERALS = /"[^"]*"|\[[^\]]*\]|[\\_*].|general/gi;
const BUDDHIST_CALENDAR = /\[\$-(?:[\da-f]{0,2}07[\da-f]{4}|[a-z-]+,[\da-f]{0,2}07)\]/i;
const THAI_DIGITS = /^t(?=[0#])/;
const THAI_DATE_CODES: Record<string, string> = { ว: "d", ด: "m", ป: "b" };

export function builtInFormat(id: number): NumberFormat {
  return LOCAL_DATES.has(id) ? LOCAL_DATE : customFormat(BUILT_IN_PATTERNS[id] ?? "");
}

export function customFormat(pattern: string): NumberFormat {
  if (!pattern || pattern.length > MAX_PATTERN_LENGTH) return GENERAL;
  const codes = pattern.replace(LITERALS, "");
  if (/[dybวดป]|mmm/i.test(codes)) return { kind: "date", patterns: [inWesternCodes(pattern)] };
  // Thousands separators, exponents and fractions only obscure the value.
  // A prefix, as in `"CIV-"#`, is a part of what the cell says.
  const isTelling = /[0h]/i.test(codes) || /\p{L}/u.test(pattern.match(/"[^"]*"|\\./g)?.join("") ?? "");
  return { kind: isTelling && !/[,e?]/i.test(codes) ? "shown" : "value", patterns: [pattern] };
}

/** numfmt knows the Buddhist year only as `b`. */
function inWesternCodes(pattern: string): string {
  const year = BUDDHIST_CALENDAR.test(pattern) ? "b" : "y";
  return pattern.replace(/"[^"]*"|\[[^\]]*\]|\\.|[yวดป]/gi, (found) =>
    /^y$/i.test(found) ? year : (THAI_DATE_CODES[found] ?? found),
  );
}

/** Excel shows 15 digits, which hides the noise of binary fractions. */
export const plainNumber = (value: number): string =>
  String(Number.isInteger(value) ? value : Number(value.toPrecision(15)));

function show(pattern: string, value: number | string): string {
  try {
    if (!THAI_DIGITS.test(pattern)) return format(pattern, value, { nbsp: false }).trim();
    return show(pattern.replace(THAI_DIGITS, ""), value).replace(/\d/g, (digit) =>
      String.fromCharCode(0x0e50 + Number(digit)),
    );
  } catch {
    return "";
  }
}

export const joinSpellings = (...spellings: string[]): string => [...new Set(spellings)].filter(Boolean).join(" | ");

/** What the cells of a workbook have in common. */
export interface NumberRules {
  /** By the index of a cell's style. */
  formats: NumberFormat[];
  date1904: boolean;
  everySpelling?: boolean;
}

const DAYS_FROM_1900_TO_1904 = 1462;

/** A number as its cell shows it, so that 7 under the format `000` is `007`. */
export function numberCell(value: number, style: number, { formats, date1904, everySpelling }: NumberRules): Cell {
  const { kind, patterns } = formats[style] ?? GENERAL;
  const date = kind === "date" ? serialDate(value, date1904) : undefined;
  if (everySpelling) {
    const serial = date && date1904 ? value + DAYS_FROM_1900_TO_1904 : value;
    return joinSpellings(...patterns.map((pattern) => show(pattern, serial)), date ?? plainNumber(value));
  }
  if (date) return { date, shown: show(patterns[0] ?? "", date1904 ? value + DAYS_FROM_1900_TO_1904 : value) };
  return (kind === "shown" && textCell(show(patterns[0] ?? "", value))) || plainNumber(value);
}

/** Text as its cell shows it, so that 001 under the format `"CIV-"@` is `CIV-001`. */
export function formattedText(cell: Cell, style: number, { formats }: NumberRules): Cell {
  const [pattern] = formats[style]?.patterns ?? [];
  if (typeof cell !== "string" || !cell || pattern === "@" || !pattern?.includes("@")) return cell;
  return textCell(show(pattern, cell)) || cell;
}
