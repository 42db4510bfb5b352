import { z } from "zod";
import { typedUsername } from "@/domain/username";
import { issuedLink } from "@/server/features/auth/links";
import { done, ownAccount, permitted, router } from "@/server/guard/doors/procedures";
import { pageOf } from "@/server/platform/limits/paging";
import { id } from "@/server/platform/text/fields";
import { createdUser, createUser, newUser } from "./create-user";
import { eraseUser } from "./erase-user";
import { exportData, exportQuery, personalData } from "./export-data";
import { getUser, userDetail } from "./get-user";
import { listUsers, userQuery, userSummary } from "./list-users";
import {
  forcePasswordChange,
  issueLink,
  resetFactors,
  signOutEverywhere,
  signOutOneDevice,
  unlockUser,
} from "./manage-account";
import { setActive } from "./set-active";
import { updateUser, userChanges } from "./update-user";

const manager = permitted("user.manage");
const named = z.strictObject({ username: typedUsername });

export const usersRouter = router({
  create: manager
    .input(newUser)
    .output(createdUser)
    .mutation(({ ctx, input }) => createUser(ctx, input)),

  list: manager
    .input(userQuery.prefault({}))
    .output(pageOf(userSummary))
    .query(({ ctx, input }) => listUsers(ctx, input)),

  get: manager
    .input(named)
    .output(userDetail)
    .query(({ ctx, input }) => getUser(ctx, input.username)),

  update: manager
    .input(userChanges)
    .output(done)
    .mutation(({ ctx, input }) => updateUser(ctx, input)),

  setActive: manager
    .input(named.extend({ active: z.boolean() }))
    .output(done)
    .mutation(({ ctx, input }) => setActive(ctx, input)),

  erase: manager
    .input(named)
    .output(done)
    .mutation(({ ctx, input }) => eraseUser(ctx, input.username)),

  // Or another's account, for its administrator.
  exportData: ownAccount
    .input(exportQuery)
    .output(personalData)
    .query(({ ctx, input }) => exportData(ctx, input)),

  unlock: manager
    .input(named)
    .output(done)
    .mutation(({ ctx, input }) => unlockUser(ctx, input.username)),

  forcePasswordChange: manager
    .input(named)
    .output(done)
    .mutation(({ ctx, input }) => forcePasswordChange(ctx, input.username)),

  issueLink: manager
    .input(named)
    .output(issuedLink)
    .mutation(({ ctx, input }) => issueLink(ctx, input.username)),

  resetFactors: manager
    .input(named)
    .output(done)
    .mutation(({ ctx, input }) => resetFactors(ctx, input.username)),

  endSession: manager
    .input(named.extend({ id }))
    .output(done)
    .mutation(({ ctx, input }) => signOutOneDevice(ctx, input.username, input.id)),

  endSessions: manager
    .input(named)
    .output(done)
    .mutation(({ ctx, input }) => signOutEverywhere(ctx, input.username)),
});
