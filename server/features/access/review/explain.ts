import { and, eq, inArray, isNull, or } from "drizzle-orm";
import { z } from "zod";
import { grants, users } from "@/db/schema";
import { documentPermissions, permissions } from "@/domain/permissions";
import { organizationPlace } from "@/domain/place";
import { findDocument } from "@/server/features/documents/find-document";
import type { User } from "@/server/guard/actor";
import type { ActorContext } from "@/server/guard/context";
import { type DocumentFacts, holdsAt, holdsOn, vias, waysOnto } from "@/server/guard/reach/ways";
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
});

export const audience = z.object({
  /** Everyone who can see the document, counted. */
  organizations: z.array(z.object({ organization: z.string().nullable(), people: z.number() })),
  /** Their grants, where the caller may know the person. */
  grants: z.array(reachingGrant),
});

type ReachingGrant = z.input<typeof reachingGrant> & { user: User };

/** Asks the same question as every check does, one grant at a time. */
function reaching(held: readonly NamedGrant[], document: DocumentFacts): ReachingGrant[] {
  return held.flatMap((grant) => {
    const holder = { ...grant.user, grants: [grant] };
    const found = documentPermissions.flatMap((permission) =>
      waysOnto(holder, permission, document)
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
  if (!user.active) return { permissions: [], grants: [], barrier: "disabled" };
  const keptOut = reaching(held, { ...document, internal: false }).length > found.length;
  const trashed = reaching(held, { ...document, trashedAt: null }).length > found.length;
  const holder = { ...user, grants: held };
  return {
    permissions: documentPermissions.filter((permission) => holdsOn(holder, permission, document)),
    grants: found,
    barrier: keptOut ? "internal" : trashed ? "trash" : null,
  };
}

export async function whoCanSee(ctx: ActorContext, documentId: string): Promise<z.input<typeof audience>> {
  const document = await findDocument(ctx, documentId, "document.read");
  const nearby = or(
    and(isNull(grants.organizationId), isNull(grants.projectId), isNull(grants.contractId)),
    inArray(grants.organizationId, [document.organizationId ?? 0, document.originatorId, ...document.recipientIds]),
    eq(grants.projectId, document.projectId ?? 0),
    eq(grants.contractId, document.contractId ?? 0),
  );
  const readers = reaching(await listGrants(ctx, [nearby, eq(users.active, true)]), document).filter((grant) =>
    grant.permissions.includes("document.read"),
  );
  const people = new Map<string | null, Set<string>>();
  for (const { organization, username } of readers)
    people.set(organization, (people.get(organization) ?? new Set()).add(username));
  return {
    organizations: [...people].map(([organization, names]) => ({ organization, people: names.size })),
    grants: readers.filter(({ user }) => mayKnow(ctx, user, document)),
  };
}
