import { z } from "zod";
import { EVERYWHERE, organizationPlace, type Place } from "@/domain/place";
import type { ActorContext } from "@/server/guard/context";
import type { Entity } from "@/server/guard/record/record";
import { code } from "@/server/platform/text/fields";
import { findContract, findOrganization, findProject, placeOf } from "./find";

export const scope = z.discriminatedUnion(
  "level",
  [
    z.strictObject({ level: z.literal("global") }),
    z.strictObject({ level: z.literal("organization"), organization: code }),
    z.strictObject({ level: z.literal("project"), project: code }),
    z.strictObject({ level: z.literal("contract"), project: code, contract: code }),
  ],
  "validation.scope",
);

/** A place as callers name it. */
export type Scope = z.output<typeof scope>;

export interface FoundScope {
  /** With the codes as they are stored. */
  scope: Scope;
  place: Place;
  entity?: Entity;
}

export async function findScope(ctx: ActorContext, asked: Scope): Promise<FoundScope> {
  if (asked.level === "global") return { scope: asked, place: EVERYWHERE };
  if (asked.level === "organization") {
    const { id, code } = await findOrganization(ctx, asked.organization);
    return {
      scope: { ...asked, organization: code },
      place: organizationPlace(id),
      entity: { type: "organization", id: code },
    };
  }
  const project = await findProject(ctx, asked.project);
  if (asked.level === "project") {
    return {
      scope: { ...asked, project: project.code },
      place: placeOf(project),
      entity: { type: "project", id: project.code },
    };
  }
  const contract = await findContract(ctx, project, asked.contract);
  return {
    scope: { ...asked, project: project.code, contract: contract.code },
    place: placeOf(project, contract),
    entity: { type: "contract", id: `${project.code}/${contract.code}` },
  };
}
