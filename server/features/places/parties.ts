import { and, eq, inArray } from "drizzle-orm";
import { contractParties, contracts, organizations } from "@/db/schema";
import type { Place } from "@/domain/place";
import type { ActorContext, Context } from "@/server/guard/context";
import { requireAll } from "@/server/guard/reach/authorize";
import { findAddressees, refuseArchived } from "./find";

export function partiesOf(
  ctx: Context,
  contractIds: number[],
): Promise<{ contractId: number; id: number; code: string }[]> {
  return ctx.db
    .select({ contractId: contractParties.contractId, id: organizations.id, code: organizations.code })
    .from(contractParties)
    .innerJoin(organizations, eq(organizations.id, contractParties.organizationId))
    .where(inArray(contractParties.contractId, contractIds))
    .orderBy(organizations.code);
}

/** The parties of the place's contract, or of all the contracts of its project. */
export async function partiesAt(ctx: Context, place: Place): Promise<number[]> {
  const rows = await ctx.db
    .selectDistinct({ id: contractParties.organizationId })
    .from(contractParties)
    .innerJoin(contracts, eq(contracts.id, contractParties.contractId))
    .where(
      and(
        eq(contracts.projectId, place.projectId ?? 0),
        place.contractId ? eq(contracts.id, place.contractId) : undefined,
      ),
    );
  return rows.map((row) => row.id);
}

/** Returns the parties' codes as they are stored. */
export async function setParties(
  ctx: ActorContext,
  contract: Place & { contractId: number },
  codes: readonly string[],
): Promise<string[]> {
  const { contractId } = contract;
  const before = await partiesAt(ctx, contract);
  const parties = await findAddressees(ctx, codes, "parties");
  for (const party of parties.filter(({ id }) => !before.includes(id))) {
    refuseArchived("parties", party);
    // A party may file in the contract's project, so adding one gives that right away.
    requireAll(
      ctx.actor,
      { permissions: ["document.create"], place: { ...contract, contractId: null }, expiresAt: ctx.now() },
      { type: "organization", id: party.code },
    );
  }
  await ctx.db.delete(contractParties).where(eq(contractParties.contractId, contractId));
  if (parties.length > 0)
    await ctx.db.insert(contractParties).values(parties.map(({ id }) => ({ contractId, organizationId: id })));
  return parties.map((party) => party.code);
}
