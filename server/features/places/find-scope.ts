import { z } from "zod";
import type { Entity } from "@/domain/audit/entity";
import { EVERYWHERE, organizationPlace, type Place } from "@/domain/place";
import type { Scope } from "@/domain/scope";
import type { ActorContext } from "@/server/guard/context";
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
) satisfies z.ZodType<Scope>;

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
