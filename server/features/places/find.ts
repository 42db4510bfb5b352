import type { SQL } from "drizzle-orm";
import { and, eq, inArray } from "drizzle-orm";
import type { MySqlColumn } from "drizzle-orm/mysql-core";
import { contracts, organizations, projects } from "@/db/schema";
import { looksLike } from "@/db/spelling";
import type { Place } from "@/domain/place";
import { EVERYWHERE } from "@/domain/place";
import { defaultAnswerCodes } from "@/domain/transmittals";
import type { ActorContext, Context } from "@/server/guard/context";
import { knownContracts, knownOrganizations, knownProjects } from "@/server/guard/reach/filters";
import { holdsAt } from "@/server/guard/reach/ways";
import { AppError, unknownName } from "@/server/platform/errors/app-error";

export type Organization = typeof organizations.$inferSelect;
export type Project = typeof projects.$inferSelect;
export type Contract = typeof contracts.$inferSelect;

export function placeOf(project: Project, contract?: Contract): Place {
  return { organizationId: project.ownerId, projectId: project.id, contractId: contract?.id ?? null };
}

export function refuseArchived(field: string, thing: { code: string; archivedAt: Date | null } | undefined): void {
  if (thing?.archivedAt) throw new AppError("ARCHIVED", { field, values: { name: thing.code } });
}

export async function findOrganization(ctx: ActorContext, code: string, field = "organization"): Promise<Organization> {
  const [found] = await ctx.db
    .select()
    .from(organizations)
    .where(and(eq(organizations.code, code), knownOrganizations(ctx.actor)));
  if (!found) throw unknownName(field, code, { type: "organization", id: code });
  return found;
}

/**
 * Recipients and parties. An organization's code is its postal address: whoever has been told it can use
 * it, though only the organizations that they work with are ever listed for them.
 */
export async function findAddressees(ctx: Context, codes: readonly string[], field: string): Promise<Organization[]> {
  if (codes.length === 0) return [];
  const found = await ctx.db
    .select()
    .from(organizations)
    .where(inArray(organizations.code, [...codes]))
    .orderBy(organizations.code);
  const missing = codes.find(
    (code) => !found.some((organization) => organization.code.toLowerCase() === code.toLowerCase()),
  );
  if (missing) throw unknownName(field, missing, { type: "organization", id: missing });
  return found;
}

export async function findProject(ctx: ActorContext, code: string): Promise<Project> {
  const [found] = await ctx.db
    .select()
    .from(projects)
    .where(and(eq(projects.code, code), knownProjects(ctx.actor)));
  if (!found) throw unknownName("project", code, { type: "project", id: code });
  return found;
}

export async function findContract(ctx: ActorContext, project: Project, code: string): Promise<Contract> {
  const [found] = await ctx.db
    .select()
    .from(contracts)
    .where(and(eq(contracts.projectId, project.id), eq(contracts.code, code), knownContracts(ctx.actor)));
  if (!found) throw unknownName("contract", code, { type: "contract", id: `${project.code}/${code}` });
  return found;
}

/** The people of an archived organization still read, and no longer write in any name. */
export async function refuseArchivedEmployer(ctx: ActorContext): Promise<void> {
  if (ctx.actor.organizationId === null || holdsAt(ctx.actor, "document.edit", EVERYWHERE)) return;
  refuseArchived("organization", await organizationById(ctx, ctx.actor.organizationId));
}

export async function organizationById(ctx: Context, id: number): Promise<Organization> {
  const [found] = await ctx.db.select().from(organizations).where(eq(organizations.id, id));
  if (!found) throw new AppError("NOT_FOUND");
  return found;
}

/** A Superadmin who belongs to no organization acts in the name of the project's owner. */
export function ownOrganization(ctx: ActorContext, project: Project): Promise<Organization> {
  return organizationById(ctx, ctx.actor.organizationId ?? project.ownerId);
}

export function answerCodesOf({ answerCodes }: Pick<Project, "answerCodes">): string[] {
  return answerCodes ?? [...defaultAnswerCodes];
}

/** Call it inside `changeAccess`, before a code or a name is stored. Two spaces or another dash do not make a new one. */
export async function refuseTwin(
  ctx: Context,
  field: string,
  column: MySqlColumn,
  name: string,
  among?: SQL,
): Promise<void> {
  if (await ctx.db.$count(column.table, and(looksLike(column, name), among)))
    throw new AppError("ALREADY_EXISTS", { field, values: { name } });
}
