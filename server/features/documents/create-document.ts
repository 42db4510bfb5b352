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

/** Call it in a transaction, with a filing from `findFiling`. */
export async function insertDocument(
  ctx: ActorContext,
  { number, title, type, date, tags, importId }: NewDocument & { importId?: string },
  filing: Filing,
): Promise<string> {
  const id = uuid();
  const described = { number, title, type, date };
  const facts = factsOf(filing);
  const { contractId, originatorId, filedById, internal } = facts;
  await refuseTakenNumber(ctx, { projectId: filing.project.id, number });
  await ctx.db
    .insert(documents)
    .values({
      id,
      ...described,
      numberKey: sortKey(number),
      titleKey: sortKey(title),
      projectId: filing.project.id,
      contractId,
      originatorId,
      filedById,
      internal,
      searchText: descriptionOf({ number, title, tags }),
      importId,
      createdBy: ctx.actor.id,
      createdAt: ctx.now(),
    })
    .catch(refuseDuplicate("number", number));
  await addRecipients(ctx, id, facts.recipientIds);
  await addTags(ctx, id, tags);
  await noteChanged(ctx, [id]);
  await record(ctx, {
    action: "DOCUMENT_CREATED",
    ...aboutDocument({ id, ...facts }, { parties: addresseesOf(facts) }),
    details: { new: { ...described, tags, ...codesOf(filing) } },
  });
  return id;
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
