import { openApiDocument } from "@/server/entry/openapi/document";
import { countCall } from "@/server/guard/caller/count-call";
import { publicRoute } from "@/server/guard/doors/routes";

let text: string | undefined;

// Public, so that a generator can be given its address. It is the same on every site, and says no more than the docs.
export const GET = publicRoute(async (ctx) => {
  await countCall(ctx);
  text ??= JSON.stringify(openApiDocument());
  return new Response(text, { headers: { "content-type": "application/json" } });
});
