import { done, filteredBy, permitted, router } from "@/server/guard/doors/procedures";
import { pageOf } from "@/server/platform/limits/paging";
import { createContract, listContracts } from "./contracts";
import { updateContract, updateOrganization, updateProject } from "./edit";
import { createOrganization, listOrganizations } from "./organizations";
import { createProject, listProjects } from "./projects";
import * as schemas from "./schemas";

export const organizationsRouter = router({
  create: permitted("organization.manage")
    .input(schemas.newOrganization)
    .output(schemas.organizationSummary)
    .mutation(({ ctx, input }) => createOrganization(ctx, input)),

  update: permitted("organization.manage")
    .input(schemas.organizationChanges)
    .output(done)
    .mutation(({ ctx, input }) => updateOrganization(ctx, input)),

  list: filteredBy("any grant")
    .input(schemas.listQuery.prefault({}))
    .output(pageOf(schemas.organizationSummary))
    .query(({ ctx, input }) => listOrganizations(ctx, input)),
});

export const projectsRouter = router({
  create: permitted("project.create")
    .input(schemas.newProject)
    .output(schemas.projectSummary)
    .mutation(({ ctx, input }) => createProject(ctx, input)),

  update: permitted("project.edit")
    .input(schemas.projectChanges)
    .output(done)
    .mutation(({ ctx, input }) => updateProject(ctx, input)),

  list: filteredBy("any grant")
    .input(schemas.listQuery.prefault({}))
    .output(pageOf(schemas.projectSummary))
    .query(({ ctx, input }) => listProjects(ctx, input)),
});

export const contractsRouter = router({
  create: permitted("contract.create")
    .input(schemas.newContract)
    .output(schemas.contractSummary)
    .mutation(({ ctx, input }) => createContract(ctx, input)),

  update: permitted("contract.edit")
    .input(schemas.contractChanges)
    .output(done)
    .mutation(({ ctx, input }) => updateContract(ctx, input)),

  list: filteredBy("any grant")
    .input(schemas.contractQuery.prefault({}))
    .output(pageOf(schemas.contractSummary))
    .query(({ ctx, input }) => listContracts(ctx, input)),
});
