import { z } from "zod";
import { permissions } from "@/domain/permissions";
import { pageInput } from "@/server/platform/limits/paging";
import { code, label, text } from "@/server/platform/text/fields";

const named = { code, name: text(200) };

export const newOrganization = z.strictObject(named);
export const newProject = z.strictObject({ ...named, owner: code, hold: z.boolean().optional() });
export const newContract = z.strictObject({ project: code, ...named, parties: z.array(code).max(50) });

const placeChanges = z.strictObject({
  code,
  name: text(200).optional(),
  archived: z.boolean().optional(),
});
export const organizationChanges = placeChanges.extend({
  /** In bytes. Null gives it the site's again. */
  storageQuota: z
    .number()
    .int()
    .min(0)
    .max(2 ** 50)
    .nullish(),
});
export const projectChanges = placeChanges.extend({
  owner: code.optional(),
  hold: z.boolean().optional(),
  answerCodes: z
    .array(label(40).refine((name) => !name.includes(","), "validation.tag"))
    .min(1)
    .max(20)
    .optional(),
});
export const contractChanges = placeChanges.extend({
  project: code,
  parties: newContract.shape.parties.optional(),
});

export const listQuery = z.strictObject({ ...pageInput, code: code.optional() });
export const contractQuery = listQuery.extend({ project: code.optional() });

const placeSummary = z.object({
  code: z.string(),
  name: z.string(),
  archived: z.boolean(),
  /** What the caller holds there. */
  permissions: z.array(z.enum(permissions)),
});
export const organizationSummary = placeSummary.extend({
  /** In bytes, and only in a list, for the organization's administrators. A null quota is none. */
  storage: z
    .object({ stored: z.number(), arriving: z.number(), quota: z.number().nullable(), ownQuota: z.number().nullable() })
    .optional(),
});
export const projectSummary = placeSummary.extend({
  owner: z.string(),
  hold: z.boolean(),
  answerCodes: z.array(z.string()),
});
export const contractSummary = placeSummary.extend({ project: z.string(), parties: z.array(z.string()) });
