import { z } from "zod";
import { permissions } from "@/domain/permissions";
import { pageInput } from "@/server/platform/limits/paging";
import { code, label, text } from "@/server/platform/text/fields";

const named = { code, name: text(200) };

export const newOrganization = z.strictObject(named);
export const newProject = z.strictObject({ ...named, owner: code, hold: z.boolean().optional() });
export const newContract = z.strictObject({ project: code, ...named, parties: z.array(code).max(50) });

export const organizationChanges = z.strictObject({
  code,
  name: text(200).optional(),
  archived: z.boolean().optional(),
});
export const projectChanges = organizationChanges.extend({
  owner: code.optional(),
  hold: z.boolean().optional(),
  answerCodes: z
    .array(label(40).refine((name) => !name.includes(","), "validation.tag"))
    .min(1)
    .max(20)
    .optional(),
});
export const contractChanges = organizationChanges.extend({
  project: code,
  parties: newContract.shape.parties.optional(),
});

export const listQuery = z.strictObject({ ...pageInput, code: code.optional() });
export const contractQuery = listQuery.extend({ project: code.optional() });

export const organizationSummary = z.object({
  code: z.string(),
  name: z.string(),
  archived: z.boolean(),
  /** What the caller holds there. */
  permissions: z.array(z.enum(permissions)),
});
export const projectSummary = organizationSummary.extend({
  owner: z.string(),
  hold: z.boolean(),
  answerCodes: z.array(z.string()),
});
export const contractSummary = organizationSummary.extend({ project: z.string(), parties: z.array(z.string()) });
