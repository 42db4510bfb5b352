import { z } from "zod";
import { MOST_CHANGED } from "@/domain/most-selected";
import { findAddressees } from "@/server/features/places/find";
import type { ActorContext } from "@/server/guard/context";
import { inTransaction } from "@/server/guard/context";
import { withCurrentActor } from "@/server/guard/reach/change-access";
import { reportFailure } from "@/server/guard/record/report-failure";
import { isAppError } from "@/server/platform/errors/app-error";
import { describeFailure, parseInput } from "@/server/platform/errors/describe";
import { code, id } from "@/server/platform/text/fields";
import { lockDocument } from "./find-document";
import { newDocument, tag } from "./schemas";
import { setTrashed } from "./trash";
import { isUnreadNow, noteUnread } from "./unread";
import { applyChanges } from "./update-document";

const ids = z.array(id).min(1).max(MOST_CHANGED);

export const manyDocuments = z.strictObject({ ids });
export const changesToMany = manyDocuments.extend({
  type: newDocument.shape.type,
  addTags: z.array(tag).max(30).optional(),
  removeTags: z.array(tag).max(30).optional(),
  addRecipients: z.array(code).max(50).optional(),
});

export const outcomeOfMany = z.object({
  changed: z.array(z.string()),
  refused: z.array(z.object({ id: z.string(), reason: z.string(), message: z.string() })),
});

type Outcome = z.input<typeof outcomeOfMany>;

/** Each is judged alone, by the caller's rights of that moment, and in a transaction of its own. */
async function eachAlone(
  ctx: ActorContext,
  operation: string,
  ids: string[],
  change: (ctx: ActorContext, id: string) => Promise<unknown>,
): Promise<Outcome> {
  const outcome: Outcome = { changed: [], refused: [] };
  for (const id of new Set(ids)) {
    try {
      await change(await withCurrentActor(ctx), id);
      outcome.changed.push(id);
    } catch (thrown) {
      if (!isAppError(thrown) || thrown.status >= 500 || thrown.status === 401) throw thrown;
      const error = await reportFailure(ctx, operation, thrown);
      outcome.refused.push({ id, reason: error.reason, message: describeFailure(error, ctx.request).message });
    }
  }
  return outcome;
}

const without = (list: readonly string[], others: readonly string[]): string[] =>
  list.filter((each) => !others.some((other) => other.toLowerCase() === each.toLowerCase()));

const withinLimits = z.object({ tags: z.array(z.string()).max(30), recipients: z.array(z.string()).max(50) });

export async function updateMany(ctx: ActorContext, input: z.output<typeof changesToMany>): Promise<Outcome> {
  const { type, addTags = [], removeTags = [], addRecipients = [] } = input;
  // A mistyped code is one error, and not one for each row.
  await findAddressees(ctx, addRecipients, "addRecipients");
  return eachAlone(ctx, "documents.updateMany", input.ids, (now, id) =>
    inTransaction(now, async (tx) => {
      const old = await lockDocument(tx, id, "document.edit");
      const tags = without([...old.tags, ...without(addTags, old.tags)], removeTags);
      const recipients = [...old.recipients, ...without(addRecipients, old.recipients)];
      const wasUnread = await isUnreadNow(tx, id);
      await applyChanges(tx, old, { type, ...parseInput(withinLimits, { tags, recipients }) });
      if (wasUnread) await noteUnread(tx, id);
    }),
  );
}

export function trashMany(ctx: ActorContext, ids: string[]): Promise<Outcome> {
  return eachAlone(ctx, "documents.trashMany", ids, (now, id) => setTrashed(now, id, true));
}
