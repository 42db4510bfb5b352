import { and, eq, sql } from "drizzle-orm";
import { z } from "zod";
import { organizations, roles } from "@/db/schema";
import { isPermission, permissions, SUPERADMIN } from "@/domain/permissions";
import { organizationPlace, type Place } from "@/domain/place";
import { findScope, scope } from "@/server/features/places/find-scope";
import type { ActorContext } from "@/server/guard/context";
import { holdsAll } from "@/server/guard/reach/authorize";
import { knownRoles } from "@/server/guard/reach/filters";
import { FIRST_RANDOM_ID } from "@/server/guard/rows/fresh-id";
import { type Page, pageInput, readPage } from "@/server/platform/limits/paging";

export const roleQuery = z.strictObject({ ...pageInput, scope: scope.optional() });

export const roleSummary = z.object({
  name: z.string(),
  permissions: z.array(z.enum(permissions)),
  builtIn: z.boolean(),
  organization: z.string().nullable(),
  /** By the caller. */
  editable: z.boolean(),
  /** By the caller, at the scope that was asked about. */
  grantable: z.boolean(),
});

/** The built-in ones from least to most, those that the database numbered as they were made, and then the rest by name. */
const rank = sql<number>`least(${roles.id}, ${FIRST_RANDOM_ID})`;

export async function listRoles(
  ctx: ActorContext,
  input: z.output<typeof roleQuery>,
): Promise<Page<z.input<typeof roleSummary>>> {
  const asked = input.scope && (await findScope(ctx, input.scope));
  return readPage(ctx, input, {
    key: z.tuple([z.int(), z.string()]),
    async rows(after, limit) {
      const rows = await ctx.db
        .select({ role: roles, organization: organizations.code })
        .from(roles)
        .leftJoin(organizations, eq(organizations.id, roles.organizationId))
        .where(and(knownRoles(ctx.actor), after && sql`(${rank}, ${roles.name}) > (${after[0]}, ${after[1]})`))
        .orderBy(rank, roles.name)
        .limit(limit);
      return rows.map(({ role, organization }) => {
        const held = role.permissions.filter(isPermission);
        const may = (permission: "role.manage" | "access.grant", place: Place): boolean =>
          holdsAll(ctx.actor, { permissions: [permission, ...held], place, expiresAt: ctx.now() });
        const fits = asked && (role.name !== SUPERADMIN || asked.scope.level === "global");
        const editable = !role.builtIn && may("role.manage", organizationPlace(role.organizationId));
        return {
          ...role,
          permissions: held,
          organization,
          editable,
          grantable: fits ? may("access.grant", asked.place) : false,
        };
      });
    },
    keyOf: (role): [number, string] => [Math.min(role.id, FIRST_RANDOM_ID), role.name],
  });
}
