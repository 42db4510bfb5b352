import { AppError, type ErrorDetails } from "@/server/platform/errors/app-error";
import { addressGroup } from "@/server/platform/http/client-address";
import type { Context } from "../context";

export function addressKey(ctx: Context): string {
  return ctx.request.address ? addressGroup(ctx.request.address) : "local";
}

export function rateLimited(ctx: Context, until: number, denied?: ErrorDetails["denied"]): AppError {
  const retryAfter = Math.max(1, Math.ceil((until - ctx.now().getTime()) / 1000));
  return new AppError("RATE_LIMITED", { retryAfter, denied });
}

export async function countCall(ctx: Context, userId = ctx.actor?.id): Promise<void> {
  const { success, reset } = await ctx.limiters.calls.limit(`${addressKey(ctx)}/${userId ?? "anonymous"}`);
  if (!success) throw rateLimited(ctx, reset);
}
