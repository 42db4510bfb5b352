import { type SQL, type SQLWrapper, sql } from "drizzle-orm";

// Migration 0004 holds the same two expressions.

/** One spelling for texts that a reader cannot tell apart. The collation already sees to case and to invisible characters. */
export function plainly(text: SQLWrapper | string): SQL {
  return sql`regexp_replace(regexp_replace(${text}, ${"[\\s\\p{Z}]+"}, ' '), ${"[\\p{Pd}\\x{2212}]"}, '-')`;
}

/** Puts 9 before 10, in Thai digits too. */
export function sortKey(text: SQLWrapper | string): SQL {
  const inArabic = [..."๐๑๒๓๔๕๖๗๘๙"].reduce(
    (inner, digit, value) => sql`replace(${inner}, ${digit}, ${String(value)})`,
    plainly(text),
  );
  return sql`natural_sort_key(${inArabic})`;
}

export function looksLike(column: SQLWrapper, text: string): SQL {
  return sql`${plainly(column)} = ${plainly(text)}`;
}
