import { and, eq, gt, inArray, type SQL } from "drizzle-orm";
import { z } from "zod";
import { organizations, users } from "@/db/schema";
import { EVERYWHERE, type Place } from "@/domain/place";
import type { Scope } from "@/domain/scope";
import { isCalled } from "@/server/features/accounts/is-called";
import { type FoundScope, findScope, scope } from "@/server/features/places/find-scope";
import { partiesAt } from "@/server/features/places/parties";
import type { ActorContext } from "@/server/guard/context";
import { requireAt } from "@/server/guard/reach/authorize";
import { holdsAt } from "@/server/guard/reach/ways";
import { type Page, pageInput, readPage } from "@/server/platform/limits/paging";

export const candidateQuery = z.strictObject({ ...pageInput, scope, query: z.string().trim().max(200).optional() });
export const candidate = z.object({ username: z.string(), name: z.string(), organization: z.string().nullable() });

/** A scope at which the caller grants roles. */
export async function findGrantingScope(ctx: ActorContext, asked: Scope): Promise<FoundScope> {
  const found = await findScope(ctx, asked);
  requireAt(ctx.actor, "access.grant", found.place, found.entity);
  return found;
}

/** Whom the caller may pick at a place: the users of the organizations that take part in it. */
export async function candidatesAt(ctx: ActorContext, place: Place): Promise<SQL | undefined> {
  if (holdsAt(ctx.actor, "access.grant", EVERYWHERE)) return undefined;
  return inArray(users.organizationId, [place.organizationId ?? 0, ...(await partiesAt(ctx, place))]);
}

export async function listCandidates(
  ctx: ActorContext,
  input: z.output<typeof candidateQuery>,
): Promise<Page<z.input<typeof candidate>>> {
  const { place } = await findGrantingScope(ctx, input.scope);
  const { query } = input;
  const wanted = and(await candidatesAt(ctx, place), eq(users.active, true), query ? isCalled(query) : undefined);
  return readPage(ctx, input, {
    key: z.string(),
    rows: (after, limit) =>
      ctx.db
        .select({ username: users.username, name: users.name, organization: organizations.code })
        .from(users)
        .leftJoin(organizations, eq(organizations.id, users.organizationId))
        .where(and(wanted, after ? gt(users.username, after) : undefined))
        .orderBy(users.username)
        .limit(limit),
    keyOf: (user) => user.username,
  });
}
