import { and, eq, gt } from "drizzle-orm";
import { z } from "zod";
import { organizations, projects } from "@/db/schema";
import { organizationPlace } from "@/domain/place";
import { defaultAnswerCodes } from "@/domain/transmittals";
import { answerCodesOf, findOrganization, placeOf, refuseArchived, refuseTwin } from "@/server/features/places/find";
import type { ActorContext } from "@/server/guard/context";
import { requireAt } from "@/server/guard/reach/authorize";
import { changeAccess } from "@/server/guard/reach/change-access";
import { knownProjects } from "@/server/guard/reach/filters";
import { permissionsAt } from "@/server/guard/reach/ways";
import { record } from "@/server/guard/record/record";
import { type Page, readPage } from "@/server/platform/limits/paging";
import type { listQuery, newProject, projectSummary } from "./schemas";

type Summary = z.input<typeof projectSummary>;

export function createProject(ctx: ActorContext, input: z.output<typeof newProject>): Promise<Summary> {
  const { code, name, hold = false } = input;
  return changeAccess(ctx, async (tx) => {
    const owner = await findOrganization(tx, input.owner, "owner");
    requireAt(tx.actor, "project.create", organizationPlace(owner.id));
    refuseArchived("owner", owner);
    await refuseTwin(tx, "code", projects.code, code);
    const [{ insertId }] = await tx.db
      .insert(projects)
      .values({ code, name, hold, ownerId: owner.id, createdAt: tx.now() });
    const created = { code, name, owner: owner.code, hold };
    await record(tx, {
      action: "PROJECT_CREATED",
      entity: { type: "project", id: code },
      scope: { organizationId: owner.id, projectId: insertId },
      details: { new: created },
    });
    return {
      ...created,
      answerCodes: [...defaultAnswerCodes],
      archived: false,
      permissions: permissionsAt(tx.actor, organizationPlace(owner.id)),
    };
  });
}

export function listProjects(ctx: ActorContext, request: z.output<typeof listQuery>): Promise<Page<Summary>> {
  return readPage(ctx, request, {
    key: z.string(),
    async rows(after, limit) {
      const rows = await ctx.db
        .select({ project: projects, owner: organizations.code })
        .from(projects)
        .innerJoin(organizations, eq(organizations.id, projects.ownerId))
        .where(
          and(
            knownProjects(ctx.actor),
            request.code ? eq(projects.code, request.code) : undefined,
            after ? gt(projects.code, after) : undefined,
          ),
        )
        .orderBy(projects.code)
        .limit(limit);
      return rows.map(({ project, owner }) => ({
        ...project,
        owner,
        answerCodes: answerCodesOf(project),
        archived: project.archivedAt !== null,
        permissions: permissionsAt(ctx.actor, placeOf(project)),
      }));
    },
    keyOf: (row) => row.code,
  });
}
