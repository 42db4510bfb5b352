import { z } from "zod";
import { typedUsername } from "@/domain/username";
import { done, filteredBy, permitted, router } from "@/server/guard/doors/procedures";
import { pageOf } from "@/server/platform/limits/paging";
import { id, label } from "@/server/platform/text/fields";
import { candidate, candidateQuery, listCandidates } from "./grants/candidates";
import { grantAccess, madeGrant, newGrant } from "./grants/grant";
import { revokeAccess } from "./grants/revoke";
import { audience, explainAccess, explanation, headcount, whoCanSee } from "./review/explain";
import { plannedAudience, plannedFiling } from "./review/planned-audience";
import { reviewAccess, reviewQuery, reviewRow } from "./review/review";
import { createRole, deleteRole, newRole, roleChanges, updateRole } from "./roles/edit-roles";
import { listRoles, roleQuery, roleSummary } from "./roles/list-roles";

export const accessRouter = router({
  grant: permitted("access.grant")
    .input(newGrant)
    .output(madeGrant)
    .mutation(({ ctx, input }) => grantAccess(ctx, input)),

  revoke: permitted("access.grant")
    .input(z.strictObject({ id }))
    .output(done)
    .mutation(({ ctx, input }) => revokeAccess(ctx, input.id)),

  candidates: permitted("access.grant")
    .input(candidateQuery)
    .output(pageOf(candidate))
    .query(({ ctx, input }) => listCandidates(ctx, input)),

  review: permitted("access.grant")
    .input(reviewQuery)
    .output(pageOf(reviewRow))
    .query(({ ctx, input }) => reviewAccess(ctx, input)),

  explain: permitted("document.read")
    .input(z.strictObject({ username: typedUsername, documentId: id }))
    .output(explanation)
    .query(({ ctx, input }) => explainAccess(ctx, input)),

  whoCanSee: permitted("document.read")
    .input(z.strictObject({ documentId: id }))
    .output(audience)
    .query(({ ctx, input }) => whoCanSee(ctx, input.documentId)),
});

export const rolesRouter = router({
  list: filteredBy("any grant")
    .input(roleQuery.prefault({}))
    .output(pageOf(roleSummary))
    .query(({ ctx, input }) => listRoles(ctx, input)),

  create: permitted("role.manage")
    .input(newRole)
    .output(done)
    .mutation(({ ctx, input }) => createRole(ctx, input)),

  update: permitted("role.manage")
    .input(roleChanges)
    .output(done)
    .mutation(({ ctx, input }) => updateRole(ctx, input)),

  delete: permitted("role.manage")
    .input(z.strictObject({ name: label(80) }))
    .output(done)
    .mutation(({ ctx, input }) => deleteRole(ctx, input.name)),
});

/** `documents.audience` */
export const audienceProcedure = permitted("document.read")
  .input(plannedFiling)
  .output(z.array(headcount))
  .query(({ ctx, input }) => plannedAudience(ctx, input));
