import { and, eq, gt } from "drizzle-orm";
import { z } from "zod";
import { organizations } from "@/db/schema";
import { EVERYWHERE, organizationPlace } from "@/domain/place";
import { storageOf } from "@/server/features/file-store/quota";
import { refuseTwin } from "@/server/features/places/find";
import type { ActorContext } from "@/server/guard/context";
import { requireAt } from "@/server/guard/reach/authorize";
import { changeAccess } from "@/server/guard/reach/change-access";
import { knownOrganizations } from "@/server/guard/reach/filters";
import { holdsAt, permissionsAt } from "@/server/guard/reach/ways";
import { record } from "@/server/guard/record/record";
import { type Page, readPage } from "@/server/platform/limits/paging";
import type { listQuery, newOrganization, organizationSummary } from "./schemas";

type Summary = z.input<typeof organizationSummary>;

export function createOrganization(ctx: ActorContext, input: z.output<typeof newOrganization>): Promise<Summary> {
  return changeAccess(ctx, async (tx) => {
    requireAt(tx.actor, "organization.manage", EVERYWHERE);
    await refuseTwin(tx, "code", organizations.code, input.code);
    const [{ insertId }] = await tx.db.insert(organizations).values({ ...input, createdAt: tx.now() });
    await record(tx, {
      action: "ORGANIZATION_CREATED",
      entity: { type: "organization", id: input.code },
      scope: { organizationId: insertId },
      details: { new: input },
    });
    return { ...input, archived: false, permissions: permissionsAt(tx.actor, EVERYWHERE) };
  });
}

function administers({ actor }: ActorContext, organizationId: number): boolean {
  const place = organizationPlace(organizationId);
  return holdsAt(actor, "user.manage", place) || holdsAt(actor, "organization.manage", place);
}

export function listOrganizations(ctx: ActorContext, request: z.output<typeof listQuery>): Promise<Page<Summary>> {
  return readPage(ctx, request, {
    key: z.string(),
    async rows(after, limit) {
      const rows = await ctx.db
        .select()
        .from(organizations)
        .where(
          and(
            knownOrganizations(ctx.actor),
            request.code ? eq(organizations.code, request.code) : undefined,
            after ? gt(organizations.code, after) : undefined,
          ),
        )
        .orderBy(organizations.code)
        .limit(limit);
      const administered = rows.map(({ id }) => id).filter((id) => administers(ctx, id));
      const uses = administered.length > 0 ? await storageOf(ctx, administered) : [];
      return rows.map((row) => ({
        ...row,
        storage: uses.find(({ id }) => id === row.id),
        archived: row.archivedAt !== null,
        permissions: permissionsAt(ctx.actor, organizationPlace(row.id)),
      }));
    },
    keyOf: (row) => row.code,
  });
}
