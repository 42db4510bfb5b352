import { z } from "zod";
import { done, ownAccount, router } from "@/server/guard/doors/procedures";
import { pageInput, pageOf } from "@/server/platform/limits/paging";
import { id } from "@/server/platform/text/fields";
import { createToken, listTokens, newToken, revokeToken, tokenSummary } from "./manage-tokens";

export const tokensRouter = router({
  create: ownAccount
    .input(newToken)
    .output(z.object({ id: z.string(), token: z.string() }))
    .mutation(({ ctx, input }) => createToken(ctx, input)),

  list: ownAccount
    .input(z.strictObject(pageInput).prefault({}))
    .output(pageOf(tokenSummary))
    .query(({ ctx, input }) => listTokens(ctx, input)),

  revoke: ownAccount
    .input(z.strictObject({ id }))
    .output(done)
    .mutation(({ ctx, input }) => revokeToken(ctx, input.id)),
});
