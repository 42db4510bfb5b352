import type { AppError } from "@/server/platform/errors/app-error";
import type { Asker } from "@/server/platform/errors/describe";
import { errorShape } from "@/server/platform/errors/error-shape";

/** Relative, so that the browser stays on the host whose cookies it holds. */
export function redirectTo(path: string): Response {
  return new Response(null, { status: 303, headers: { location: path } });
}

export function errorResponse(ctx: { request: Asker }, error: AppError): Response {
  const { retryAfter } = error.details;
  const headers = retryAfter ? { "retry-after": String(retryAfter) } : undefined;
  return Response.json({ error: errorShape(error, ctx.request) }, { status: error.status, headers });
}
