import { type SQL, sql } from "drizzle-orm";
import type { Context } from "@/server/guard/context";
import { AppError } from "@/server/platform/errors/app-error";
import { driverError } from "@/server/platform/errors/database";

export type Reader = <Row>(select: SQL) => Promise<Row[]>;

const ER_STATEMENT_TIMEOUT = 1969;

export function tooBroad({ settings }: Context): AppError {
  return new AppError("SEARCH_TOO_BROAD", { field: "query", values: { limit: settings.MAX_SEARCH_MS } });
}

/** Runs the statements of one search, which share one allowance of time. MariaDB itself stops the one that overruns. */
export function timedReader(ctx: Context): Reader {
  const deadline = performance.now() + ctx.settings.MAX_SEARCH_MS;
  return async <Row>(select: SQL): Promise<Row[]> => {
    const left = Math.floor(deadline - performance.now());
    if (left <= 0) throw tooBroad(ctx);
    try {
      const [rows] = await ctx.db.execute(sql`set statement max_statement_time = ${left / 1000} for ${select}`);
      return rows as unknown as Row[];
    } catch (error) {
      throw (driverError(error) as { errno?: number }).errno === ER_STATEMENT_TIMEOUT ? tooBroad(ctx) : error;
    }
  };
}
