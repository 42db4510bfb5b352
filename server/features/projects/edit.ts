import { eq } from "drizzle-orm";
import type { z } from "zod";
import { contracts, organizations, projects } from "@/db/schema";
import { permissions } from "@/domain/permissions";
import { EVERYWHERE, organizationPlace } from "@/domain/place";
import { revokeFromLeavers } from "@/server/features/access/grants/outsiders";
import {
  answerCodesOf,
  findContract,
  findOrganization,
  findProject,
  type Organization,
  placeOf,
  refuseArchived,
} from "@/server/features/places/find";
import { partiesOf, setParties } from "@/server/features/places/parties";
import type { ActorContext, Context } from "@/server/guard/context";
import { requireAll, requireAt } from "@/server/guard/reach/authorize";
import { changeAccess } from "@/server/guard/reach/change-access";
import { holdsAt } from "@/server/guard/reach/ways";
import { record } from "@/server/guard/record/record";
import { AppError } from "@/server/platform/errors/app-error";
import type { contractChanges, organizationChanges, projectChanges } from "./schemas";

type Named = Pick<Organization, "name" | "archivedAt">;

function changed(
  ctx: Context,
  old: Named,
  { name = old.name, archived = old.archivedAt !== null }: { name?: string; archived?: boolean },
): Named {
  return { name, archivedAt: archived ? (old.archivedAt ?? ctx.now()) : null };
}

const described = ({ name, archivedAt }: Named): { name: string; archived: boolean } => ({
  name,
  archived: archivedAt !== null,
});

export function updateOrganization(ctx: ActorContext, input: z.output<typeof organizationChanges>): Promise<void> {
  return changeAccess(ctx, async (tx) => {
    const old = await findOrganization(tx, input.code, "code");
    const entity = { type: "organization", id: old.code } as const;
    const place = organizationPlace(old.id);
    requireAt(tx.actor, "organization.manage", place, entity);
    const { storageQuota } = input;
    const setsQuota = storageQuota !== undefined;
    if (setsQuota && !holdsAt(tx.actor, "organization.manage", EVERYWHERE))
      throw new AppError("FORBIDDEN", { cause: "settingQuota", denied: { permission: "organization.manage", entity } });
    const next = { ...changed(tx, old, input), storageQuota };
    await tx.db.update(organizations).set(next).where(eq(organizations.id, old.id));
    await record(tx, {
      action: "ORGANIZATION_UPDATED",
      entity,
      scope: place,
      details: {
        old: { ...described(old), ...(setsQuota && { storageQuota: old.storageQuota }) },
        new: { ...described(next), ...(setsQuota && { storageQuota }) },
      },
    });
  });
}

export function updateProject(ctx: ActorContext, input: z.output<typeof projectChanges>): Promise<void> {
  return changeAccess(ctx, async (tx) => {
    const old = await findProject(tx, input.code);
    const entity = { type: "project", id: old.code } as const;
    requireAt(tx.actor, "project.edit", placeOf(old), entity);
    const [before] = await tx.db.select().from(organizations).where(eq(organizations.id, old.ownerId));
    const owner = input.owner ? await findOrganization(tx, input.owner, "owner") : (before as Organization);
    if (owner.id !== old.ownerId) {
      // Every grant at the new owner, whatever its role, comes to reach the whole project.
      requireAll(
        tx.actor,
        {
          permissions: permissions.filter((name) => name !== "document.editOthers"),
          place: EVERYWHERE,
          expiresAt: null,
        },
        entity,
      );
      refuseArchived("owner", owner);
    }
    const { hold = old.hold, answerCodes } = input;
    // The owner is a party to the disputes too.
    if (old.hold && !hold && !holdsAt(tx.actor, "project.edit", EVERYWHERE))
      throw new AppError("FORBIDDEN", { cause: "liftingHold", denied: { permission: "project.edit", entity } });
    const next = { ...changed(tx, old, input), ownerId: owner.id, hold, answerCodes };
    await tx.db.update(projects).set(next).where(eq(projects.id, old.id));
    const details = {
      old: { ...described(old), owner: before?.code, hold: old.hold, answerCodes: answerCodes && answerCodesOf(old) },
      new: { ...described(next), owner: owner.code, hold, answerCodes },
    };
    await record(tx, { action: "PROJECT_UPDATED", entity, scope: placeOf(old), details });
    if (owner.id !== old.ownerId) await revokeFromLeavers(tx, [old.ownerId], placeOf(old), "owner changed");
  });
}

export function updateContract(ctx: ActorContext, input: z.output<typeof contractChanges>): Promise<void> {
  return changeAccess(ctx, async (tx) => {
    const project = await findProject(tx, input.project);
    const old = await findContract(tx, project, input.code);
    const entity = { type: "contract", id: `${project.code}/${old.code}` } as const;
    const place = { ...placeOf(project), contractId: old.id };
    requireAt(tx.actor, "contract.edit", place, entity);
    const earlier = await partiesOf(tx, [old.id]);
    const before = earlier.map((party) => party.code);
    const parties = input.parties ? await setParties(tx, place, input.parties) : before;
    const next = changed(tx, old, input);
    if (parties.some((party) => !before.includes(party))) {
      refuseArchived("project", project);
      refuseArchived("parties", { ...old, ...next });
    }
    await tx.db.update(contracts).set(next).where(eq(contracts.id, old.id));
    const details = { old: { ...described(old), parties: before }, new: { ...described(next), parties } };
    await record(tx, { action: "CONTRACT_UPDATED", entity, scope: place, details });
    const leavers = earlier.filter(({ code }) => !parties.includes(code)).map(({ id }) => id);
    // Whoever runs one contract must not be able to strip a party of the whole project. The review flags what stays.
    const within = holdsAt(tx.actor, "contract.edit", placeOf(project)) ? placeOf(project) : place;
    await revokeFromLeavers(tx, leavers, within, "party left");
  });
}
