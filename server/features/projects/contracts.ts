import { and, eq, sql } from "drizzle-orm";
import { z } from "zod";
import { contracts, projects } from "@/db/schema";
import { findProject, placeOf, refuseArchived, refuseTwin } from "@/server/features/places/find";
import { partiesOf, setParties } from "@/server/features/places/parties";
import type { ActorContext } from "@/server/guard/context";
import { requireAt } from "@/server/guard/reach/authorize";
import { changeAccess } from "@/server/guard/reach/change-access";
import { knownContracts } from "@/server/guard/reach/filters";
import { permissionsAt } from "@/server/guard/reach/ways";
import { record } from "@/server/guard/record/record";
import { type Page, readPage } from "@/server/platform/limits/paging";
import type { contractQuery, contractSummary, newContract } from "./schemas";

type Summary = z.input<typeof contractSummary>;

export function createContract(ctx: ActorContext, input: z.output<typeof newContract>): Promise<Summary> {
  const { code, name } = input;
  return changeAccess(ctx, async (tx) => {
    const project = await findProject(tx, input.project);
    requireAt(tx.actor, "contract.create", placeOf(project), { type: "project", id: project.code });
    refuseArchived("project", project);
    await refuseTwin(tx, "code", contracts.code, code, eq(contracts.projectId, project.id));
    const [{ insertId: contractId }] = await tx.db
      .insert(contracts)
      .values({ projectId: project.id, code, name, createdAt: tx.now() });
    const parties = await setParties(tx, { ...placeOf(project), contractId }, input.parties);
    const created = { project: project.code, code, name, parties };
    await record(tx, {
      action: "CONTRACT_CREATED",
      entity: { type: "contract", id: `${project.code}/${code}` },
      scope: { ...placeOf(project), contractId },
      details: { new: created },
    });
    return { ...created, archived: false, permissions: permissionsAt(tx.actor, placeOf(project)) };
  });
}

export function listContracts(ctx: ActorContext, query: z.output<typeof contractQuery>): Promise<Page<Summary>> {
  return readPage(ctx, query, {
    key: z.tuple([z.string(), z.string()]),
    async rows(after, limit) {
      const rows = await ctx.db
        .select({ contract: contracts, project: projects })
        .from(contracts)
        .innerJoin(projects, eq(projects.id, contracts.projectId))
        .where(
          and(
            knownContracts(ctx.actor),
            query.project ? eq(projects.code, query.project) : undefined,
            query.code ? eq(contracts.code, query.code) : undefined,
            after && sql`(${projects.code}, ${contracts.code}) > (${after[0]}, ${after[1]})`,
          ),
        )
        .orderBy(projects.code, contracts.code)
        .limit(limit);
      const parties = await partiesOf(
        ctx,
        rows.map((row) => row.contract.id),
      );
      return rows.map(({ contract, project }) => ({
        ...contract,
        project: project.code,
        permissions: permissionsAt(ctx.actor, placeOf(project, contract)),
        parties: parties.filter((party) => party.contractId === contract.id).map((party) => party.code),
        archived: contract.archivedAt !== null,
      }));
    },
    keyOf: (row): [string, string] => [row.project, row.code],
  });
}
