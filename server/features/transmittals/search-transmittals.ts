import { and, eq, inArray, isNull, or, type SQL, sql } from "drizzle-orm";
import { anyRow } from "@/db/any-row";
import { documents, files, sentFiles, transmittalItems, transmittals } from "@/db/schema";
import { describes, inBitmap } from "@/server/features/search/conditions";
import { confirm, type Subject } from "@/server/features/search/confirm";
import { findCandidates } from "@/server/features/search/find-candidates";
import type { SlotSet } from "@/server/features/search/index/slots";
import { termHasher } from "@/server/features/search/index/term-hash";
import { parseQuery } from "@/server/features/search/query/parse-query";
import type { Reader } from "@/server/features/search/timed-reader";
import type { ActorContext } from "@/server/guard/context";
import { sentFileFilter } from "@/server/guard/reach/transmittals";

/** Up to this many documents, it is quicker to start from them than to ask each transmittal's files. */
const FEW_DOCUMENTS = 4000;

export interface Matching {
  /** The index of documents only narrows the search. */
  likely: SQL | undefined;
  /** The files that were sent have the last say. Keeps the order. */
  confirmed(ids: string[]): Promise<string[]>;
}

async function carrying(read: Reader, holders: SlotSet): Promise<SQL | undefined> {
  const few = holders.list(FEW_DOCUMENTS);
  if (few?.length === 0) return undefined;
  const { transmittalId, documentId } = transmittalItems;
  if (!few) {
    const items = sql`${transmittalItems} join ${documents} on ${documents.id} = ${documentId} where ${transmittalId} = ${transmittals.id}`;
    return anyRow(sql`${items} and ${inBitmap(holders).where}`);
  }
  // The driver writes an array as a list, in a fraction of the time that a parameter for each would take to build.
  const carriers = await read<{ id: string }>(sql`select straight_join ${transmittalId} as id
    from ${documents} force index (document_search_slot) join ${transmittalItems} on ${documentId} = ${documents.id}
    where ${documents.searchSlot} in (${sql.param(few)})`);
  return carriers.length > 0 ? sql`${transmittals.id} in (${sql.param(carriers.map(({ id }) => id))})` : undefined;
}

async function loadSubjects({ db, actor }: ActorContext, ids: string[]): Promise<Subject[]> {
  const chosen = sql`${transmittals.id} in (${sql.param(ids)})`;
  const described = await db
    .select({ id: transmittals.id, text: transmittals.searchText })
    .from(transmittals)
    .where(chosen);
  const subjects = new Map<string, Subject>(
    described.map(({ id, text }) => [id, { description: text ?? "", files: [] }]),
  );
  const { id, name, textState } = files;
  const sent = await db
    .select({ carrier: transmittals.id, file: { id, name, textState } })
    .from(transmittals)
    .innerJoin(sentFiles, eq(sentFiles.transmittalId, transmittals.id))
    .innerJoin(files, eq(id, sentFiles.fileId))
    .where(
      and(chosen, sentFileFilter(actor), isNull(files.withdrawnAt), inArray(files.scanState, ["unscanned", "clean"])),
    );
  for (const { carrier, file } of sent) subjects.get(carrier)?.files.push({ ...file, mayOpen: true });
  return ids.map((each) => subjects.get(each) ?? { description: "", files: [] });
}

/** Every word is in the number, the subject, an item's number or title as it was sent, or a file that the caller may open. */
export async function matchingTransmittals(ctx: ActorContext, read: Reader, typed: string): Promise<Matching> {
  const query = parseQuery(typed);
  const each: (SQL | undefined)[] = [];
  for (const sought of query) {
    const { possible } = await findCandidates(read, await termHasher(ctx), [sought], ["name", "contents"]);
    each.push(or(describes(transmittals.searchText, sought), await carrying(read, possible)));
  }
  return {
    likely: and(...each),
    async confirmed(ids) {
      const verdicts = await confirm(ctx, await loadSubjects(ctx, ids), { read, query, contents: "needed" });
      return ids.filter((_, index) => verdicts[index]);
    },
  };
}
