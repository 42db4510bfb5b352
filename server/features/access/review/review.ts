import { and, eq, inArray, isNull, lt, or, type SQL, sql } from "drizzle-orm";
import { z } from "zod";
import { grants, projects, users } from "@/db/schema";
import { levelOf, levels, type Place } from "@/domain/place";
import { scope } from "@/server/features/places/find-scope";
import { partiesAt } from "@/server/features/places/parties";
import type { ActorContext } from "@/server/guard/context";
import { type Page, pageInput, readPage } from "@/server/platform/limits/paging";
import { id, isoTime } from "@/server/platform/text/fields";
import { findGrantingScope } from "../grants/candidates";
import { grantSummary, listGrants, type NamedGrant, selectGrants } from "../grants/list-grants";
import { heldByArchived, heldByOutsider } from "../grants/outsiders";

const DAY_MS = 86_400_000;
const EXPIRING_DAYS = 14;

export const reviewQuery = z.strictObject({ ...pageInput, scope, flagged: z.boolean().optional() });

export const reviewRow = grantSummary.extend({
  /** Where the grant lies, seen from the reviewed scope. A party's grants reach only what it sent or received. */
  relation: z.enum(["here", "below", "inherited", "party"]),
  lastSignInAt: isoTime.nullable(),
  flags: z.array(z.enum(["dormant", "expiring", "disabled", "outsider", "archived"])),
});

export type ReviewRow = z.input<typeof reviewRow>;

/** The grants at a place, under it and over it, and those of its parties. */
async function around(ctx: ActorContext, place: Place): Promise<SQL | undefined> {
  const { organizationId, projectId, contractId } = place;
  if (organizationId === null) return undefined;
  const global = and(isNull(grants.organizationId), isNull(projects.id));
  const ofOrganizations = inArray(grants.organizationId, [organizationId, ...(await partiesAt(ctx, place))]);
  if (projectId === null) return or(global, ofOrganizations, eq(projects.ownerId, organizationId));
  const inProject =
    contractId === null
      ? eq(projects.id, projectId)
      : or(eq(grants.projectId, projectId), eq(grants.contractId, contractId));
  return or(global, ofOrganizations, inProject);
}

function relationOf(grant: NamedGrant, place: Place): ReviewRow["relation"] {
  const depth = levels.indexOf(grant.scope.level) - levels.indexOf(levelOf(place));
  if (depth >= 0) return depth === 0 ? "here" : "below";
  return grant.scope.level === "organization" && grant.place.organizationId !== place.organizationId
    ? "party"
    : "inherited";
}

export async function reviewAccess(ctx: ActorContext, input: z.output<typeof reviewQuery>): Promise<Page<ReviewRow>> {
  const { place } = await findGrantingScope(ctx, input.scope);
  const dormantBefore = new Date(ctx.now().getTime() - ctx.settings.DORMANT_DAYS * DAY_MS);
  const expiringBefore = new Date(ctx.now().getTime() + EXPIRING_DAYS * DAY_MS);
  const flagged = or(
    lt(users.lastSignInAt, dormantBefore),
    and(isNull(users.lastSignInAt), lt(users.createdAt, dormantBefore)),
    lt(grants.expiresAt, expiringBefore),
    eq(users.active, false),
    heldByOutsider,
    heldByArchived,
  );
  const wanted = [await around(ctx, place), input.flagged ? flagged : undefined];

  function toRow(grant: NamedGrant, more: ReviewRow["flags"]): ReviewRow {
    const { lastSignInAt, createdAt, active } = grant.user;
    const flags: ReviewRow["flags"] = [];
    if ((lastSignInAt ?? createdAt) < dormantBefore) flags.push("dormant");
    if (grant.expiresAt && grant.expiresAt < expiringBefore) flags.push("expiring");
    if (!active) flags.push("disabled");
    return { ...grant, relation: relationOf(grant, place), lastSignInAt, flags: [...flags, ...more] };
  }

  return readPage(ctx, input, {
    key: z.tuple([z.string(), id]),
    async rows(after, limit) {
      const beyond = after && sql`(${users.username}, ${grants.id}) > (${after[0]}, ${after[1]})`;
      const page = await listGrants(ctx, [...wanted, beyond], limit);
      const onPage = inArray(
        grants.id,
        page.map((grant) => grant.id),
      );
      const those = async (where: SQL): Promise<string[]> =>
        (await selectGrants(ctx, [onPage, where])).map((grant) => grant.id);
      const found = { outsider: await those(heldByOutsider), archived: await those(heldByArchived) };
      return page.map((grant) =>
        toRow(
          grant,
          (["outsider", "archived"] as const).filter((flag) => found[flag].includes(grant.id)),
        ),
      );
    },
    keyOf: (row): [string, string] => [row.username, row.id],
  });
}
