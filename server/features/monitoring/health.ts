import { sql } from "drizzle-orm";
import type { Context } from "@/server/guard/context";
import { AppError } from "@/server/platform/errors/app-error";

export async function checkHealth(ctx: Context): Promise<Response> {
  await ctx.db.execute(sql`select 1`).catch(() => {
    throw new AppError("UNAVAILABLE", { retryAfter: 2 });
  });
  return Response.json({ status: "ok" });
}
