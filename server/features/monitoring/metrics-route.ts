import { timingSafeEqual } from "node:crypto";
import { countCall } from "@/server/guard/caller/count-call";
import type { Context } from "@/server/guard/context";
import { sha256 } from "@/server/platform/crypto/secrets";
import { AppError } from "@/server/platform/errors/app-error";

/** Without METRICS_TOKEN, nobody is let in. */
export async function handleMetrics(ctx: Context, request: Request): Promise<Response> {
  await countCall(ctx);
  const digestOf = (text: string): Buffer => Buffer.from(sha256(text));
  const sent = /^Bearer +(\S+)$/i.exec(request.headers.get("authorization") ?? "")?.[1] ?? "";
  const { METRICS_TOKEN: token } = ctx.settings;
  if (!token || !ctx.metrics || !timingSafeEqual(digestOf(sent), digestOf(token)))
    throw new AppError("UNAUTHENTICATED");
  return ctx.metrics.report();
}
