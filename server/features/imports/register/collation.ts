import { sql } from "drizzle-orm";
import type { Context } from "@/server/guard/context";

const AT_ONCE = 1000;

export type KeyOf = (value: string) => string;

/**
 * Keys that are equal where the database takes two numbers or labels for one. Lower case would not do:
 * it also equates `๗` with `7`, and skips invisible characters.
 */
export async function collationKeys(ctx: Context, values: readonly string[]): Promise<KeyOf> {
  const distinct = [...new Set(values)];
  const keys = new Map<string, string>();
  for (let start = 0; start < distinct.length; start += AT_ONCE) {
    const some = distinct.slice(start, start + AT_ONCE);
    const [rows] = await ctx.db.execute(sql`select left(sha2(weight_string(word), 256), 32) as weight
      from json_table(convert(${JSON.stringify(some)} using utf8mb4), '$[*]' columns (place for ordinality,
        word varchar(120) character set utf8mb4 collate utf8mb4_uca1400_as_ci path '$')) as words order by place`);
    for (const [index, { weight }] of (rows as unknown as { weight: string }[]).entries())
      keys.set(some[index] as string, weight);
  }
  return (value) => keys.get(value) ?? value;
}
