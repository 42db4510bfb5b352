import { webhookEvents } from "@/domain/webhook-events";
import { enqueue } from "@/server/features/outbox/enqueue";
import type { Context } from "@/server/guard/context";
import { carryOn } from "./carry-on";
import type { StoredRecord } from "./rules";

/** Longer than an alert's. The outbox sends first what ends first, so no alert waits behind an import's events. */
const LIFE_MS = 3 * 86_400_000;

/** Each field is named here, so that what a record gains later does not leave the site unasked. */
function dataOf(record: StoredRecord, withNames: boolean): object {
  const { id: recordId, entityType, entityId, documentId, username, details } = record;
  const given = { ...(details.new as object | undefined), ...details } as Record<string, unknown>;
  const { transmittalId, number, revision, code, title, subject, from, to, cc, organization } = given;
  return {
    recordId,
    documentId: documentId ?? undefined,
    fileId: entityType === "file" ? entityId : undefined,
    transmittalId,
    number,
    revision,
    code,
    ...(withNames && { title, subject, username: username ?? undefined, from, to, cc, organization }),
  };
}

/** Call it in the transaction that moves the monitor past these records, so that each is queued once. */
export async function postEvents(ctx: Context, records: readonly StoredRecord[]): Promise<void> {
  const { WEBHOOK_EVENTS: chosen, WEBHOOK_NAMES: withNames } = ctx.settings;
  for (const record of records) {
    const type = webhookEvents[record.action as keyof typeof webhookEvents];
    // One receiver hears of every organization, so it is not told what an originator keeps to itself.
    if (!chosen?.includes(type) || record.details.draft || record.details.internal) continue;
    const body = JSON.stringify({ type, timestamp: record.time, data: dataOf(record, withNames) });
    await enqueue(ctx, "webhook-1", { body }, LIFE_MS).catch(carryOn(ctx, "event"));
  }
}
