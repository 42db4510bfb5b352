import { isDeepStrictEqual } from "node:util";
import { and, isNotNull, isNull, or, type SQL, sql } from "drizzle-orm";
import { anyRow } from "@/db/any-row";
import { documents, files, revisions } from "@/db/schema";
import type { Actor } from "@/server/guard/actor";
import { documentFilter } from "@/server/guard/reach/filters";
import { openFileFilter } from "@/server/guard/reach/ownership";
import { waysToDocuments } from "@/server/guard/reach/ways";
import type { Candidates } from "./find-candidates";
import { fileHolds } from "./index/file-terms";
import type { SlotSet } from "./index/slots";

export interface Condition {
  where: SQL | undefined;
  /** Roughly what it adds to a statement. */
  bytes: number;
}

const slot = documents.searchSlot;
/** A document from before the index has no description until it gets its slot. */
const description = sql`coalesce(${documents.searchText},
  lower(concat(${documents.number}, ' ', ${documents.title})) collate utf8mb4_bin)`;

const SHORT_LIST = 500;

function inList(slots: number[]): Condition {
  const list = slots.join();
  return { where: list ? sql`${slot} in (${sql.raw(list)})` : sql`false`, bytes: list.length };
}

export function inBitmap({ bits }: SlotSet): Condition {
  const where = sql`(ascii(substring(${Buffer.from(bits)}, (${slot} >> 3) + 1, 1)) >> (${slot} & 7) & 1)`;
  return { where, bytes: 2 * bits.length };
}

/** True for `some` of the candidates and for no other of them, in as little SQL as will say so. */
function amongCandidates(some: SlotSet, { possible }: Candidates): Condition {
  const listed = some.list(SHORT_LIST);
  if (listed) return inList(listed);
  const others = possible.without(some).list(SHORT_LIST);
  if (!others) return inBitmap(some);
  const { where, bytes } = inList(others);
  return { where: sql`(${isNotNull(slot)} and not (${where}))`, bytes };
}

/** Whoever may search a file can learn what it says, word by word. */
function mayOpenFiles(actor: Actor): SQL | undefined {
  const isAsWide = isDeepStrictEqual(
    waysToDocuments(actor, "document.download"),
    waysToDocuments(actor, "document.read"),
  );
  return isAsWide ? undefined : documentFilter(actor, "document.download");
}

const hasFile = (where: SQL): SQL =>
  anyRow(
    sql`${revisions} join ${files} on ${files.revisionId} = ${revisions.id} where ${revisions.documentId} = ${documents.id} and ${where}`,
  );

/** The postings hold the words of drafts and withdrawn files too, so where there is one, the files themselves are asked. */
function inOpenFiles(actor: Actor, terms: number[]): SQL {
  const open = openFileFilter(actor);
  return sql`(not ${hasFile(sql`not (${open})`)} or ${hasFile(sql`${open} and ${fileHolds(files.id, terms)}`)})`;
}

/** A candidate, or a document that the index has yet to see, that holds every word. `few` lists all candidates. */
export function matching(actor: Actor, candidates: Candidates, few: number[] | undefined): Condition {
  const mayOpen = mayOpenFiles(actor);
  const possible = few ? inList(few) : inBitmap(candidates.possible);
  const words = candidates.words.map(({ word, terms, inContents }) => {
    const { where, bytes } = amongCandidates(inContents, candidates);
    return { where: or(and(where, mayOpen, inOpenFiles(actor, terms)), sql`instr(${description}, ${word})`), bytes };
  });
  return {
    where: and(or(possible.where, isNull(slot)), ...words.map(({ where }) => where)),
    bytes: words.reduce((sum, { bytes }) => sum + bytes, possible.bytes),
  };
}
