import { sql } from "drizzle-orm";
import { files, fileTexts } from "@/db/schema";
import type { FileRow } from "@/server/features/file-store/file-name";
import type { Context } from "@/server/guard/context";
import { decryptColumn } from "@/server/platform/crypto/column-cipher";
import { isDamaged } from "@/server/platform/crypto/damage";
import { type KeptText, type KeyedFile, keptTextOf } from "./index/kept-text";
import { isDescribed, type Sought } from "./query/parse-query";
import { searchableName } from "./text/file-name";
import { foldInPlace } from "./text/fold";
import type { TextPart } from "./text/parts";
import type { Reader } from "./timed-reader";

// The index only says where to look. Here the text itself has the last say, and only text that the caller may read.

/** A file whose name the caller may see. */
export interface SeenFile extends Pick<FileRow, "id" | "name" | "textState"> {
  mayOpen: boolean;
}

/** A document or a transmittal. Of several files that hold as many words, the first gives the snippet. */
export interface Subject {
  description: string;
  files: SeenFile[];
}

export interface Verdict {
  /** The least that holds every word: the description alone, with the files' names, or with their contents. */
  by: "description" | "name" | "contents";
  named?: { file: SeenFile; name: string };
  passage?: { file: SeenFile; part: TextPart; folded: string; words: number };
}

interface Inquiry extends Verdict {
  missing: Sought[];
  /** The files that may have more parts. */
  unread: SeenFile[];
}

export interface Confirming {
  read: Reader;
  query: Sought[];
  /** `needed` reads contents only where they decide. `shown` also looks for a passage near their beginning. */
  contents: "needed" | "shown";
}

type SealedPart = KeyedFile & { part: number; sealed: Buffer };

const FIRST_PARTS = 2;
/** About 30 ms of this thread. */
const PARTS_AT_ONCE = 250;

/** A damaged row matches nothing, and spoils no other's answer. */
function unlessDamaged<T>(ctx: Context, file: SeenFile, open: () => T): T | undefined {
  try {
    return open();
  } catch (error) {
    if (!isDamaged(error)) throw error;
    ctx.log.warn({ fileId: file.id, error }, "a damaged name or text was not searched");
  }
}

export function nameOf(ctx: Context, file: SeenFile): string | undefined {
  return unlessDamaged(ctx, file, () => decryptColumn(ctx.keys, { column: "files.name", rowId: file.id }, file.name));
}

function inquire(ctx: Context, { description, files }: Subject, query: Sought[]): Inquiry {
  const missing = query.filter((sought) => !isDescribed(description, sought));
  const unread = files.filter(({ mayOpen }) => mayOpen);
  const inquiry: Inquiry = { by: missing.length > 0 ? "name" : "description", missing, unread };
  for (const file of files) {
    // A name that the index has yet to see would put the document in a rank where no search looks for it.
    const name = inquiry.missing.length > 0 && file.textState !== "waiting" && nameOf(ctx, file);
    if (!name) continue;
    const folded = foldInPlace(searchableName(name));
    const rest = inquiry.missing.filter(({ find }) => find(folded).length === 0);
    if (rest.length < inquiry.missing.length) inquiry.named ??= { file, name };
    inquiry.missing = rest;
  }
  if (inquiry.missing.length > 0) inquiry.by = "contents";
  return inquiry;
}

function weigh(inquiry: Inquiry, query: Sought[], file: SeenFile, part: TextPart): void {
  const folded = foldInPlace(part.text);
  const held = query.filter(({ find }) => find(folded).length > 0);
  inquiry.missing = inquiry.missing.filter((sought) => !held.includes(sought));
  if (held.length > (inquiry.passage?.words ?? 0)) inquiry.passage = { file, part, folded, words: held.length };
}

/** A verdict for each subject that holds every word. Files are read from their beginnings, and no further than needed. */
export async function confirm(ctx: Context, subjects: Subject[], how: Confirming): Promise<(Verdict | undefined)[]> {
  const inquiries = subjects.map((subject) => inquire(ctx, subject, how.query));
  const texts = new Map<string, KeptText>();
  for (let first = 0, count = FIRST_PARTS; ; first += count) {
    const goesOn = ({ missing, passage }: Inquiry): boolean =>
      missing.length > 0 || (how.contents === "shown" && first === 0 && (passage?.words ?? 0) < how.query.length);
    const open = inquiries.filter(goesOn);
    const ids = [...new Set(open.flatMap(({ unread }) => unread.map(({ id }) => id)))];
    if (ids.length === 0) return inquiries.map((inquiry) => (inquiry.missing.length > 0 ? undefined : inquiry));
    if (first > 0) count = Math.max(Math.min(4 * count, Math.floor(PARTS_AT_ONCE / ids.length)), 1);
    const rows = new Map(ids.map((id) => [id, [] as SealedPart[]]));
    for (let start = 0; start < ids.length; start += PARTS_AT_ONCE) {
      // The key in the same statement as the text, since re-encrypting a file changes both.
      const found = await how.read<SealedPart>(sql`select file_id as id, part, sealed, wrapped_key as wrappedKey
        from ${fileTexts} straight_join ${files} on ${files.id} = file_id
        where file_id in (${sql.param(ids.slice(start, start + PARTS_AT_ONCE))}) and part between ${first} and ${first + count - 1} order by file_id, part`);
      for (const row of found) rows.get(row.id)?.push(row);
    }
    for (const inquiry of open) {
      for (const file of inquiry.unread) {
        for (const { part, sealed, wrappedKey } of rows.get(file.id) ?? []) {
          const text =
            goesOn(inquiry) &&
            unlessDamaged(ctx, file, () => {
              const kept = texts.get(wrappedKey) ?? keptTextOf(ctx, { id: file.id, wrappedKey });
              texts.set(wrappedKey, kept);
              return kept.open(part, sealed);
            });
          if (text) weigh(inquiry, how.query, file, text);
        }
      }
      inquiry.unread = inquiry.unread.filter(({ id }) => rows.get(id)?.length === count);
    }
  }
}
