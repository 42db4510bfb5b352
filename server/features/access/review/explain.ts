import { and, eq, inArray, isNull, or } from "drizzle-orm";
import { z } from "zod";
import { grants, users } from "@/db/schema";
import { documentPermissions, permissions } from "@/domain/permissions";
import { organizationPlace } from "@/domain/place";
import { findDocument } from "@/server/features/documents/find-document";
import type { User } from "@/server/guard/actor";
import type { ActorContext } from "@/server/guard/context";
import { mayUse, permissionsOn, seesDrafts, waysToUse } from "@/server/guard/reach/ownership";
import { type DocumentFacts, holdsAt, holdsOn, vias } from "@/server/guard/reach/ways";
import { unknownName } from "@/server/platform/errors/app-error";
import { candidatesAt } from "../grants/candidates";
import { grantSummary, listGrants, type NamedGrant } from "../grants/list-grants";

const reachingGrant = grantSummary.extend({
  /** How the grant's scope reaches the document. */
  via: z.enum(vias),
  permissions: z.array(z.enum(permissions)),
});

export const explanation = z.object({
  permissions: z.array(z.enum(permissions)),
  grants: z.array(reachingGrant),
  /** Why grants that would reach the document do not. */
  barrier: z.enum(["disabled", "internal", "trash"]).nullable(),
  /** The user's roles would let them change the document, were it not another party's. */
  notOriginator: z.boolean(),
  seesDrafts: z.boolean(),
});

export const headcount = z.object({
  organization: z.string().nullable(),
  people: z.number(),
  /** How their grants reach the document. */
  vias: z.array(z.enum(vias)),
});

export const audience = z.object({
  /** Everyone who can see the document, counted. */
  organizations: z.array(headcount.omit({ vias: true })),
  /** Their grants, where the caller may know the person. */
  grants: z.array(reachingGrant),
});

type ReachingGrant = z.input<typeof reachingGrant> & { user: User };

/** Asks the same question as every check does, and says which grant answers it. */
function reaching(held: readonly NamedGrant[], document: DocumentFacts): ReachingGrant[] {
  const byUser = new Map<string, NamedGrant[]>();
  for (const grant of held) byUser.set(grant.userId, [...(byUser.get(grant.userId) ?? []), grant]);
  return held.flatMap((grant) => {
    const holder = { ...grant.user, grants: byUser.get(grant.userId) ?? [] };
    const found = documentPermissions.flatMap((permission) =>
      waysToUse(holder, permission, document)
        .filter((way) => way.grant === grant)
        .slice(0, 1)
        .map(({ via }) => ({ permission, via })),
    );
    return found[0] ? { ...grant, via: found[0].via, permissions: found.map(({ permission }) => permission) } : [];
  });
}

/** Oneself, one's own users, and anyone where one decides who has access. */
function mayKnow(ctx: ActorContext, user: User, document: DocumentFacts): boolean {
  return (
    user.id === ctx.actor.id ||
    holdsAt(ctx.actor, "user.manage", organizationPlace(user.organizationId)) ||
    grantsAround(ctx, document)
  );
}

const grantsAround = (ctx: ActorContext, document: DocumentFacts): boolean =>
  holdsAt(ctx.actor, "access.grant", document);

export async function explainAccess(
  ctx: ActorContext,
  { username, documentId }: { username: string; documentId: string },
): Promise<z.input<typeof explanation>> {
  const document = await findDocument(ctx, documentId, "document.read");
  const unknown = unknownName("username", username, { type: "user", id: username });
  const [user] = await ctx.db.select().from(users).where(eq(users.username, username));
  if (!user || !mayKnow(ctx, user, document)) throw unknown;
  const held = await listGrants(ctx, [eq(grants.userId, user.id)]);
  const found = reaching(held, document);
  if (
    found.length === 0 &&
    user.id !== ctx.actor.id &&
    !holdsAt(ctx.actor, "user.manage", organizationPlace(user.organizationId))
  ) {
    // Someone with no tie to this place stays unknown, or the question would reveal who has an account.
    const [candidate] = await ctx.db
      .select()
      .from(users)
      .where(and(eq(users.id, user.id), await candidatesAt(ctx, document)));
    if (!candidate) throw unknown;
  }
  if (!user.active)
    return { permissions: [], grants: [], barrier: "disabled", notOriginator: false, seesDrafts: false };
  const keptOut = reaching(held, { ...document, internal: false }).length > found.length;
  const trashed = reaching(held, { ...document, trashedAt: null }).length > found.length;
  const holder = { ...user, grants: held };
  return {
    permissions: permissionsOn(holder, document),
    grants: found,
    barrier: keptOut ? "internal" : trashed ? "trash" : null,
    notOriginator: documentPermissions.some(
      (name) => holdsOn(holder, name, document) && !mayUse(holder, name, document),
    ),
    seesDrafts: seesDrafts(holder, document),
  };
}

/** The grants through which active users can read a document, stored or only planned. */
export async function readersOf(ctx: ActorContext, document: DocumentFacts): Promise<ReachingGrant[]> {
  const nearby = or(
    and(isNull(grants.organizationId), isNull(grants.projectId), isNull(grants.contractId)),
    inArray(grants.organizationId, [document.organizationId ?? 0, document.originatorId, ...document.recipientIds]),
    eq(grants.projectId, document.projectId ?? 0),
    eq(grants.contractId, document.contractId ?? 0),
  );
  const held = await listGrants(ctx, [nearby, eq(users.active, true)]);
  return reaching(held, document).filter((grant) => grant.permissions.includes("document.read"));
}

export function countByOrganization(
  readers: readonly ReachingGrant[],
  alwaysListed: readonly string[] = [],
): z.input<typeof headcount>[] {
  return [...new Set([...readers.map(({ organization }) => organization), ...alwaysListed])].map((organization) => {
    const own = readers.filter((reader) => reader.organization === organization);
    return {
      organization,
      people: new Set(own.map(({ username }) => username)).size,
      vias: vias.filter((via) => own.some((reader) => reader.via === via)),
    };
  });
}

export async function whoCanSee(ctx: ActorContext, documentId: string): Promise<z.input<typeof audience>> {
  const document = await findDocument(ctx, documentId, "document.read");
  const readers = await readersOf(ctx, document);
  return {
    organizations: countByOrganization(readers),
    grants: readers.filter(({ user }) => mayKnow(ctx, user, document)),
  };
}
