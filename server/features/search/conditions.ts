import { isDeepStrictEqual } from "node:util";
import { and, isNotNull, isNull, or, type SQL, type SQLWrapper, sql } from "drizzle-orm";
import { documents } from "@/db/schema";
import type { Actor } from "@/server/guard/actor";
import { documentFilter } from "@/server/guard/reach/filters";
import { waysToDocuments } from "@/server/guard/reach/ways";
import type { Candidates, Holders } from "./find-candidates";
import type { SlotSet } from "./index/slots";
import type { Sought } from "./query/parse-query";

/** Which documents a statement is to bring: those whose description holds every word, or that need a name or contents too. */
export type Pass = "description" | "name" | "contents" | "files" | "any";

export interface Condition {
  where: SQL | undefined;
  /** Roughly what it adds to a statement. */
  bytes: number;
}

const slot = documents.searchSlot;
/** A document from before the index has no description until it gets its slot. */
export const description = sql<string>`coalesce(${documents.searchText},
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
function amongCandidates(some: SlotSet, possible: SlotSet): Condition {
  const listed = some.and(possible).list(SHORT_LIST);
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

export function describes(text: SQLWrapper, { spellings }: Sought): SQL | undefined {
  return or(...spellings.map((spelling) => sql`instr(${text}, ${spelling})`));
}

function inFiles({ name, contents }: Holders, pass: Pass): SlotSet {
  if (pass === "description") return name.emptied();
  return pass === "name" ? name : name.or(contents);
}

export function possibleIn(pass: Pass, { possible, words }: Candidates): SlotSet {
  const all = words.reduce((left, word) => left.and(word.description.or(inFiles(word, pass))), possible);
  if (pass === "description" || pass === "any") return all;
  const needed = words.map((word) => (pass === "contents" ? word.contents : inFiles(word, pass)));
  return all.and(needed.reduce((some, more) => some.or(more), all.emptied()));
}

/** A candidate, or a document that the index has yet to see, that may hold every word. `few` lists all candidates. */
export function matching(
  actor: Actor,
  pass: Pass,
  words: Holders[],
  possible: SlotSet,
  few: number[] | undefined,
): Condition {
  const among = few ? inList(few) : inBitmap(possible);
  const described = words.map(({ sought }) => describes(description, sought));
  if (pass === "description") return { where: and(or(among.where, isNull(slot)), ...described), bytes: among.bytes };
  const mayOpen = pass === "name" ? undefined : mayOpenFiles(actor);
  const each = words.map((word, index) => {
    const [anywhere, byName] = [
      amongCandidates(inFiles(word, pass), possible),
      mayOpen && amongCandidates(word.name, possible),
    ];
    return {
      where: or(and(anywhere.where, or(mayOpen, byName?.where)), described[index]),
      bytes: anywhere.bytes + (byName?.bytes ?? 0),
    };
  });
  const chosen =
    pass === "any" ? or(among.where, isNull(slot)) : and(among.where, sql`not (${and(...described) ?? sql`true`})`);
  return {
    where: and(chosen, ...each.map(({ where }) => where)),
    bytes: each.reduce((sum, { bytes }) => sum + bytes, among.bytes),
  };
}
