import { z } from "zod";
import { requireRecent } from "@/server/guard/caller/recent";
import { done, enrolling, open, ownAccount, router } from "@/server/guard/doors/procedures";
import { id, text } from "@/server/platform/text/fields";
import { typedPassword } from "../passwords/new-password";
import { addPasskey, beginTotp, confirmTotp, freshCodes, removeFactor } from "./manage-factors";
import { optionsToAdd, optionsToUse, passkeyAnswer, passkeyOptions } from "./passkeys";

export const totpRouter = router({
  begin: enrolling
    .input(z.strictObject({ password: typedPassword }))
    .output(z.object({ uri: z.string() }))
    .mutation(({ ctx, input }) => beginTotp(ctx, input.password)),

  confirm: enrolling
    .input(z.strictObject({ code: z.string().max(100) }))
    .output(freshCodes)
    .mutation(({ ctx, input }) => confirmTotp(ctx, input.code)),

  remove: ownAccount.output(done).mutation(({ ctx }) => removeFactor(ctx)),
});

export const passkeysRouter = router({
  challenge: open
    .input(z.strictObject({ alone: z.boolean() }))
    .output(passkeyOptions)
    .mutation(({ ctx, input }) => optionsToUse(ctx, input.alone)),

  begin: enrolling.output(passkeyOptions).mutation(({ ctx }) => {
    requireRecent(ctx);
    return optionsToAdd(ctx, ctx.session.user);
  }),

  add: enrolling
    .input(z.strictObject({ name: text(80), passkey: passkeyAnswer }))
    .output(freshCodes)
    .mutation(({ ctx, input }) => addPasskey(ctx, input)),

  remove: ownAccount
    .input(z.strictObject({ id }))
    .output(done)
    .mutation(({ ctx, input }) => removeFactor(ctx, input.id)),
});
