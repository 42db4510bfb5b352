import { and, eq } from "drizzle-orm";
import { z } from "zod";
import { contracts, numberTemplates } from "@/db/schema";
import { TRANSMITTAL_TEMPLATE, TRANSMITTAL_TYPE } from "@/domain/transmittals";
import type { Project } from "@/server/features/places/find";
import { findProject, organizationById, ownOrganization, placeOf } from "@/server/features/places/find";
import type { ActorContext } from "@/server/guard/context";
import { inTransaction } from "@/server/guard/context";
import { requireAt } from "@/server/guard/reach/authorize";
import { record } from "@/server/guard/record/record";
import { code, text } from "@/server/platform/text/fields";
import { peekNumber } from "./next-number";

export const typeInProject = z.strictObject({ project: code, type: text(60) });
export const typeTemplate = z.object({ type: z.string(), template: z.string() });

async function findEditable(ctx: ActorContext, code: string): Promise<Project> {
  const project = await findProject(ctx, code);
  requireAt(ctx.actor, "project.edit", placeOf(project), { type: "project", id: project.code });
  return project;
}

export async function listTemplates(ctx: ActorContext, code: string): Promise<z.input<typeof typeTemplate>[]> {
  const { id } = await findProject(ctx, code);
  const own = await ctx.db
    .select()
    .from(numberTemplates)
    .where(eq(numberTemplates.projectId, id))
    .orderBy(numberTemplates.type);
  const ofTransmittals = own.find(({ type }) => type.toLowerCase() === TRANSMITTAL_TYPE);
  return [
    { type: TRANSMITTAL_TYPE, template: ofTransmittals?.template ?? TRANSMITTAL_TEMPLATE },
    ...own.filter((each) => each !== ofTransmittals),
  ];
}

/** Null removes it. The counters stay, so a template that comes back gives no number twice. */
export function setTemplate(
  ctx: ActorContext,
  input: z.output<typeof typeInProject> & { template: string | null },
): Promise<void> {
  const { type, template } = input;
  return inTransaction(ctx, async (tx) => {
    const project = await findEditable(tx, input.project);
    const named = and(eq(numberTemplates.projectId, project.id), eq(numberTemplates.type, type));
    const [old] = await tx.db.select().from(numberTemplates).where(named).for("update");
    if (template)
      await tx.db
        .insert(numberTemplates)
        .values({ projectId: project.id, type, template })
        .onDuplicateKeyUpdate({ set: { type, template } });
    else await tx.db.delete(numberTemplates).where(named);
    await record(tx, {
      action: "NUMBERING_SET",
      entity: { type: "project", id: project.code },
      scope: placeOf(project),
      details: { type, old: { template: old?.template ?? null }, new: { template } },
    });
  });
}

/** As for a document from the caller's organization to the owner, in the project's first contract. */
export async function previewTemplate(
  ctx: ActorContext,
  input: z.output<typeof typeInProject> & { template: string },
): Promise<string> {
  const project = await findEditable(ctx, input.project);
  const [contract] = await ctx.db
    .select()
    .from(contracts)
    .where(eq(contracts.projectId, project.id))
    .orderBy(contracts.code)
    .limit(1);
  const [originator, owner] = [await ownOrganization(ctx, project), await organizationById(ctx, project.ownerId)];
  const numbered = {
    project: project.code,
    contract: contract?.code ?? "C1",
    originator: originator.code,
    recipient: owner.code,
    type: input.type,
  };
  return (await peekNumber(ctx, project.id, numbered, input.template)) as string;
}
