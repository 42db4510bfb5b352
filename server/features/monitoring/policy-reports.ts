import { z } from "zod";
import { countCall } from "@/server/guard/caller/count-call";
import type { Context } from "@/server/guard/context";
import { AppError } from "@/server/platform/errors/app-error";
import { parseInput } from "@/server/platform/errors/describe";
import { readBody } from "@/server/platform/http/read-body";

const MAX_BYTES = 16_384;

const report = z.object({
  "csp-report": z.object({ "effective-directive": z.string().regex(/^[a-z-]{1,40}$/), "blocked-uri": z.string() }),
});

function parseJson(body: Buffer): unknown {
  try {
    return JSON.parse(body.toString());
  } catch {
    throw new AppError("INVALID_JSON");
  }
}

/** A browser says what the content security policy stopped. Of an address, which may hold anything, only the host is logged. */
export async function logPolicyReport(ctx: Context, request: Request): Promise<Response> {
  // Counted apart, or one office's browser extension could use up what its sign-in pages need.
  await countCall(ctx, "policy reports");
  const sent = parseInput(report, parseJson(await readBody(request, MAX_BYTES)))["csp-report"];
  const uri = sent["blocked-uri"];
  const blocked = (URL.canParse(uri) ? new URL(uri).host || new URL(uri).protocol : uri).slice(0, 100);
  const { id: requestId, address } = ctx.request;
  ctx.log.info({ requestId, address, directive: sent["effective-directive"], blocked }, "a browser blocked content");
  return new Response(null, { status: 204 });
}
