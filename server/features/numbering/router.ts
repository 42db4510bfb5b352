import { z } from "zod";
import { done, permitted, router } from "@/server/guard/doors/procedures";
import { code } from "@/server/platform/text/fields";
import { template } from "./template";
import { listTemplates, previewTemplate, setTemplate, typeInProject, typeTemplate } from "./templates";

export const numberingRouter = router({
  list: permitted("project.edit")
    .input(z.strictObject({ project: code }))
    .output(z.array(typeTemplate))
    .query(({ ctx, input }) => listTemplates(ctx, input.project)),
  set: permitted("project.edit")
    .input(typeInProject.extend({ template: template.nullable() }))
    .output(done)
    .mutation(({ ctx, input }) => setTemplate(ctx, input)),
  preview: permitted("project.edit")
    .input(typeInProject.extend({ template }))
    .output(z.string())
    .query(({ ctx, input }) => previewTemplate(ctx, input)),
});
