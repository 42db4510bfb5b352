import type { Context } from "@/server/guard/context";
import { record } from "@/server/guard/record/record";

const MOST_NAMED = 20;

/** The server's log comes first: whoever changed the rows can also keep the record, and so its alert, from being made. */
export async function reportFalseRows(ctx: Context): Promise<void> {
  const noted = ctx.rowProof.takeNoted();
  if (noted.length === 0) return;
  const named = noted.slice(0, MOST_NAMED).map(({ table, key }) => `${table} ${key}`);
  const details = { falseRows: named, ...(noted.length > 1 && { count: noted.length }) };
  ctx.log.error(details, "false rows in the database");
  await record(ctx, { action: "ROW_FAILED", details });
}
