import type { SQL } from "drizzle-orm";
import { and, or, sql } from "drizzle-orm";
import { anyRow } from "@/db/any-row";
import { documents, sentFiles, transmittalItems, transmittals } from "@/db/schema";
import { inBitmap } from "@/server/features/search/conditions";
import type { Candidates } from "@/server/features/search/find-candidates";
import { findCandidates } from "@/server/features/search/find-candidates";
import { fileHolds } from "@/server/features/search/index/file-terms";
import type { SlotSet } from "@/server/features/search/index/slots";
import { termHasher } from "@/server/features/search/index/term-hash";
import { wordsOf } from "@/server/features/search/text/fold";
import type { Reader } from "@/server/features/search/timed-reader";
import type { ActorContext } from "@/server/guard/context";
import { transmittalFilter } from "@/server/guard/reach/transmittals";

/** Up to this many documents, it is quicker to start from them than to ask each transmittal's files. */
const FEW_DOCUMENTS = 4000;

/** The index of documents only narrows the search to the `likely`. The files that were sent have the last say, which is dearer. */
export interface Matching {
  likely: SQL | undefined;
  certain: SQL | undefined;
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

/** Every word is in the number, the subject, an item's number or title as it was sent, or a file that the caller may open. */
export async function matchingTransmittals(ctx: ActorContext, read: Reader, query: string): Promise<Matching> {
  const matching: Matching = { likely: undefined, certain: undefined };
  for (const word of wordsOf(query)) {
    const [{ terms, inContents }] = (await findCandidates(read, await termHasher(ctx), [word])).words as [
      Candidates["words"][number],
    ];
    const described = sql`instr(${transmittals.searchText}, ${word})`;
    const inFiles = anyRow(
      sql`${sentFiles} where ${sentFiles.transmittalId} = ${transmittals.id} and ${fileHolds(sentFiles.fileId, terms)}`,
    );
    matching.likely = and(matching.likely, or(described, await carrying(read, inContents)));
    matching.certain = and(
      matching.certain,
      or(described, and(inFiles, transmittalFilter(ctx.actor, "document.download"))),
    );
  }
  return matching;
}
