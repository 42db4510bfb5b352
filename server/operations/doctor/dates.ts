import { and, gte, isNotNull, lte } from "drizzle-orm";
import { documents } from "@/db/schema";
import { BUDDHIST_OFFSET, FIRST_YEAR, LAST_YEAR } from "@/domain/eras";
import type { Context } from "@/server/guard/context";
import type { Finding } from "./finding";

/** An earlier release stored a Buddhist year as it was typed. */
export async function checkDates(ctx: Context): Promise<Finding[]> {
  const misdated = and(
    isNotNull(documents.kept),
    gte(documents.date, `${FIRST_YEAR + BUDDHIST_OFFSET}-01-01`),
    lte(documents.date, `${LAST_YEAR + BUDDHIST_OFFSET}-12-31`),
  );
  const count = await ctx.db.$count(documents, misdated);
  if (count === 0) return [{ name: "datesFine", level: "ok" }];
  const some = await ctx.db
    .select({ number: documents.number, date: documents.date })
    .from(documents)
    .where(misdated)
    .limit(20);
  return [
    {
      name: "buddhistDates",
      level: "warning",
      values: { count, names: some.map(({ number, date }) => `${number} (${date})`).join(", ") },
    },
  ];
}
