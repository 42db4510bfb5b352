import { v7 as uuid } from "uuid";
import type { z } from "zod";
import { documents } from "@/db/schema";
import { sortKey } from "@/db/spelling";
import { peekNumber, takeNumber } from "@/server/features/numbering/next-number";
import type { Numbered } from "@/server/features/numbering/template";
import { descriptionOf } from "@/server/features/search/text/description";
import { type ActorContext, inTransaction } from "@/server/guard/context";
import { aboutDocument } from "@/server/guard/record/about";
import { record } from "@/server/guard/record/record";
import { AppError, refuseDuplicate } from "@/server/platform/errors/app-error";
import { addRecipients, addresseesOf, codesOf, type Filing, factsOf, findFiling } from "./filing";
import type { documentToNumber, newDocument, plannedDocument } from "./schemas";
import { addTags } from "./tags";
import { refuseTakenNumber } from "./taken-number";
import { noteChanged } from "./unread";

type NewDocument = z.output<typeof newDocument>;

export interface ToInsert {
  input: NewDocument & { importId?: string };
  /** From `findFiling`. */
  filing: Filing;
}

/** Call it in a transaction, for numbers that were found to be free. */
export async function insertDocuments(ctx: ActorContext, given: readonly ToInsert[]): Promise<string[]> {
  const made = given.map(({ input, filing }) => ({ ...input, id: uuid(), filing, facts: factsOf(filing) }));
  const rows = made.map(({ id, number, title, type, date, tags, importId, filing, facts }) => ({
    id,
    number,
    title,
    type,
    date,
    numberKey: sortKey(number),
    titleKey: sortKey(title),
    projectId: filing.project.id,
    contractId: facts.contractId,
    originatorId: facts.originatorId,
    filedById: facts.filedById,
    internal: facts.internal,
    searchText: descriptionOf({ number, title, tags }),
    importId,
    createdBy: ctx.actor.id,
    createdAt: ctx.now(),
  }));
  await ctx.db
    .insert(documents)
    .values(rows)
    .catch(refuseDuplicate("number", made.map(({ number }) => number).join(", ")));
  await addRecipients(
    ctx,
    made.map(({ id, facts }) => ({ id, recipientIds: facts.recipientIds })),
  );
  await addTags(ctx, made);
  const ids = made.map(({ id }) => id);
  await noteChanged(ctx, ids);
  for (const { id, number, title, type, date, tags, filing, facts } of made) {
    await record(ctx, {
      action: "DOCUMENT_CREATED",
      ...aboutDocument({ id, ...facts }, { parties: addresseesOf(facts) }),
      details: { new: { number, title, type, date, tags, ...codesOf(filing) } },
    });
  }
  return ids;
}

/** Call it in a transaction. */
export async function insertDocument(ctx: ActorContext, input: ToInsert["input"], filing: Filing): Promise<string> {
  await refuseTakenNumber(ctx, { projectId: filing.project.id, number: input.number });
  return (await insertDocuments(ctx, [{ input, filing }]))[0] as string;
}

function numberedAs(filing: Filing, { type, recipients: [first] }: Pick<NewDocument, "type" | "recipients">): Numbered {
  const codes = codesOf(filing);
  return {
    ...codes,
    originator: filing.originator.code,
    type: type ?? "",
    recipient: codes.recipients.find((code) => code.toLowerCase() === first?.toLowerCase()),
  };
}

export function createDocument(
  ctx: ActorContext,
  input: z.output<typeof documentToNumber>,
): Promise<{ id: string; number: string }> {
  return inTransaction(ctx, async (tx) => {
    const filing = await findFiling(tx, input);
    const number = input.number ?? (await takeNumber(tx, filing.project.id, numberedAs(filing, input)));
    if (!number) throw new AppError("INVALID_INPUT", { field: "number", cause: "noTemplate" });
    return { id: await insertDocument(tx, { ...input, number }, filing), number };
  });
}

export async function nextNumber(ctx: ActorContext, input: z.output<typeof plannedDocument>): Promise<string | null> {
  const filing = await findFiling(ctx, input);
  return (await peekNumber(ctx, filing.project.id, numberedAs(filing, input))) ?? null;
}
