import { v7 as uuid } from "uuid";
import type { z } from "zod";
import { documents } from "@/db/schema";
import { descriptionOf } from "@/server/features/search/text/description";
import { type ActorContext, inTransaction } from "@/server/guard/context";
import { aboutDocument } from "@/server/guard/record/about";
import { record } from "@/server/guard/record/record";
import { addRecipients, addresseesOf, codesOf, type Filing, factsOf, findFiling } from "./filing";
import type { newDocument } from "./schemas";
import { addTags } from "./tags";
import { refuseTakenNumber } from "./taken-number";

type NewDocument = z.output<typeof newDocument>;

/** Call it in a transaction, with a filing from `findFiling`. */
export async function insertDocument(
  ctx: ActorContext,
  { number, title, type, date, tags }: NewDocument,
  filing: Filing,
): Promise<string> {
  const id = uuid();
  const described = { number, title, type, date };
  const facts = factsOf(filing);
  const { contractId, originatorId, filedById, internal } = facts;
  await ctx.db
    .insert(documents)
    .values({
      id,
      ...described,
      projectId: filing.project.id,
      contractId,
      originatorId,
      filedById,
      internal,
      searchText: descriptionOf({ number, title, tags }),
      createdBy: ctx.actor.id,
      createdAt: ctx.now(),
    })
    .catch(refuseTakenNumber(ctx, filing.project.id, number));
  await addRecipients(ctx, id, facts.recipientIds);
  await addTags(ctx, id, tags);
  await record(ctx, {
    action: "DOCUMENT_CREATED",
    ...aboutDocument({ id, ...facts }, { parties: addresseesOf(facts) }),
    details: { new: { ...described, tags, ...codesOf(filing) } },
  });
  return id;
}

export function createDocument(ctx: ActorContext, input: NewDocument): Promise<{ id: string }> {
  return inTransaction(ctx, async (tx) => ({ id: await insertDocument(tx, input, await findFiling(tx, input)) }));
}
