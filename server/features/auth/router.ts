import { z } from "zod";
import { email } from "@/server/features/accounts/contact";
import { timeLeft } from "@/server/guard/caller/lifetime";
import { requireRecent } from "@/server/guard/caller/recent";
import {
  done,
  enrolling,
  open,
  openWithOwnLimit,
  ownAccount,
  ownAccountAlways,
  ownIdentity,
  router,
} from "@/server/guard/doors/procedures";
import { id } from "@/server/platform/text/fields";
import { confirmation, confirmIdentity } from "./confirm";
import { deliverTokens } from "./cookies";
import { describeSecurity, freshCodes, ownSecurity, renewRecoveryCodes } from "./factors/manage-factors";
import { passkeysRouter, totpRouter } from "./factors/router";
import { completeSetUp, firstAdministrator } from "./first-administrator";
import { forgotPassword } from "./forgot-password";
import { describeLink, linkInfo, linkToken, redeemLink } from "./links";
import { ownEvent, ownEvents } from "./own-events";
import { changePassword } from "./passwords/change-password";
import { typedPassword } from "./passwords/new-password";
import { profile, profileOf } from "./profile";
import { device, listDevices, signOutDevice } from "./sessions/devices";
import { endSession } from "./sessions/end-sessions";
import { refreshSession } from "./sessions/refresh-session";
import { setOwnEmail } from "./set-email";
import { credentials, signIn } from "./sign-in";
import { unlinkIdentity } from "./sso/identities";

const tokens = z.object({ accessToken: z.string(), refreshToken: z.string(), expiresIn: z.number() });
const idleTime = z.object({ idleSeconds: z.number().nullable() });

export const authRouter = router({
  login: openWithOwnLimit
    .input(credentials)
    .output(tokens)
    .mutation(({ ctx, input }) => signIn(ctx, input, { kind: "api" })),

  refresh: openWithOwnLimit
    .input(z.object({ refreshToken: z.string().max(4000) }))
    .output(tokens)
    .mutation(({ ctx, input }) => refreshSession(ctx, input.refreshToken)),

  logout: ownAccountAlways.output(done).mutation(({ ctx }) => endSession(ctx, ctx.session.id, { action: "LOGOUT" })),

  me: ownIdentity.output(profile).query(({ ctx }) => profileOf(ctx)),

  confirm: enrolling
    .input(confirmation)
    .output(tokens.partial())
    .mutation(async ({ ctx, input }) => deliverTokens(await confirmIdentity(ctx, input), ctx.answerHeaders)),

  security: enrolling.output(ownSecurity).query(({ ctx }) => describeSecurity(ctx)),

  totp: totpRouter,
  passkeys: passkeysRouter,

  renewRecoveryCodes: ownAccount.output(freshCodes).mutation(({ ctx }) => renewRecoveryCodes(ctx)),

  unlinkSso: ownAccount.output(done).mutation(({ ctx }) => unlinkIdentity(ctx)),

  setEmail: ownAccount
    .input(z.strictObject({ email: email.nullable() }))
    .output(done)
    .mutation(({ ctx, input }) => setOwnEmail(ctx, input.email)),

  events: ownAccount.output(z.array(ownEvent)).query(({ ctx }) => ownEvents(ctx)),

  changePassword: ownAccountAlways
    .input(z.strictObject({ currentPassword: typedPassword, newPassword: typedPassword }))
    .output(done)
    .mutation(({ ctx, input }) => changePassword(ctx, input)),

  setUp: open
    .input(firstAdministrator.extend({ token: linkToken }))
    .output(done)
    .mutation(({ ctx, input }) => completeSetUp(ctx, input)),

  forgotPassword: open
    .input(z.strictObject({ account: z.string().trim().min(1).max(254) }))
    .output(done)
    .mutation(({ ctx, input }) => forgotPassword(ctx, input.account)),

  link: {
    // A mutation, so that the token travels in the body and not in an address that proxies log.
    describe: open
      .input(z.strictObject({ token: linkToken }))
      .output(linkInfo)
      .mutation(({ ctx, input }) => describeLink(ctx, input.token)),

    redeem: open
      .input(z.strictObject({ token: linkToken, password: typedPassword }))
      .output(done)
      .mutation(({ ctx, input }) => redeemLink(ctx, input)),
  },

  sessions: {
    timeLeft: ownAccountAlways.output(idleTime).query(({ ctx }) => timeLeft(ctx)),

    // Every mutation counts as activity; this one does nothing else.
    keepAlive: ownAccountAlways.output(idleTime).mutation(({ ctx }) => timeLeft(ctx)),

    list: ownAccount.output(z.array(device)).query(({ ctx }) => listDevices(ctx, ctx.actor.id)),

    end: ownAccount
      .input(z.strictObject({ id }))
      .output(done)
      .mutation(({ ctx, input }) => {
        // Or a stolen cookie could keep its owner signed out.
        requireRecent(ctx);
        return signOutDevice(ctx, ctx.actor.id, input.id);
      }),
  },
});
