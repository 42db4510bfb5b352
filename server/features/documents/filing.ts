import type { z } from "zod";
import { documentRecipients } from "@/db/schema";
import {
  type Contract,
  findAddressees,
  findContract,
  findOrganization,
  findProject,
  type Organization,
  ownOrganization,
  type Project,
  placeOf,
  refuseArchived,
  refuseArchivedEmployer,
} from "@/server/features/places/find";
import { partiesAt } from "@/server/features/places/parties";
import type { ActorContext, Context } from "@/server/guard/context";
import { type DocumentFacts, mayFile } from "@/server/guard/reach/ways";
import { AppError } from "@/server/platform/errors/app-error";
import type { newDocument } from "./schemas";

/** Where a document lies and whom it is from and to: all that decides who reaches it. */
export interface Filing {
  project: Project;
  contract: Contract | undefined;
  originator: Organization;
  /** The caller's organization, where that is not the originator. */
  filedById: number | null;
  recipients: Organization[];
  internal: boolean;
}

export type FilingInput = Pick<z.output<typeof newDocument>, Exclude<keyof Filing, "filedById">>;

export function factsOf({ project, contract, originator, filedById, recipients, internal }: Filing): DocumentFacts {
  return {
    ...placeOf(project, contract),
    originatorId: originator.id,
    filedById,
    recipientIds: recipients.map(({ id }) => id),
    internal,
  };
}

export function codesOf({ project, contract, originator, recipients, internal }: Filing): Required<FilingInput> {
  return {
    project: project.code,
    contract: contract?.code ?? null,
    originator: originator.code,
    recipients: recipients.map(({ code }) => code),
    internal,
  };
}

/** Looks the codes up, among the places that the caller knows. */
async function lookUpFiling(ctx: ActorContext, input: FilingInput): Promise<Filing> {
  const project = await findProject(ctx, input.project);
  const contract = input.contract ? await findContract(ctx, project, input.contract) : undefined;
  const originator = await (input.originator
    ? findOrganization(ctx, input.originator, "originator")
    : ownOrganization(ctx, project));
  const { organizationId } = ctx.actor;
  return {
    project,
    contract,
    originator,
    filedById: organizationId === originator.id ? null : organizationId,
    recipients: await findAddressees(ctx, input.recipients, "recipients"),
    internal: input.internal,
  };
}

/** The same, and refuses a filing that the caller may not make. */
export async function findFiling(ctx: ActorContext, input: FilingInput): Promise<Filing> {
  const filing = await lookUpFiling(ctx, input);
  const { project, contract, originator } = filing;
  const facts = factsOf(filing);
  if (!mayFile(ctx.actor, facts, await partiesAt(ctx, facts))) {
    throw new AppError("CANNOT_FILE_HERE", {
      values: { originator: originator.code, place: contract?.code ?? project.code },
      denied: { permission: "document.create", entity: { type: "project", id: project.code } },
    });
  }
  refuseArchived("project", project);
  refuseArchived("contract", contract);
  refuseArchived("originator", originator);
  if (filing.filedById) await refuseArchivedEmployer(ctx);
  return filing;
}

export async function addRecipients(
  ctx: Context,
  addressed: readonly { id: string; recipientIds: readonly number[] }[],
): Promise<void> {
  const rows = addressed.flatMap(({ id, recipientIds }) =>
    recipientIds.map((organizationId) => ({ documentId: id, organizationId })),
  );
  if (rows.length > 0) await ctx.db.insert(documentRecipients).values(rows);
}

/** The recipients that it does reach: an internal document reaches none. */
export function addresseesOf({ internal, recipientIds }: DocumentFacts): readonly number[] {
  return internal ? [] : recipientIds;
}
