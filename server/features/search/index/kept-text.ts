import { deflateRawSync, inflateRawSync } from "node:zlib";
import { and, eq, gte, sql } from "drizzle-orm";
import { files, fileTexts } from "@/db/schema";
import type { FileRow } from "@/server/features/file-store/file-name";
import type { Context } from "@/server/guard/context";
import { isDamaged } from "@/server/platform/crypto/damage";
import { unwrapFileKey } from "@/server/platform/crypto/file-key";
import { textCipher } from "@/server/platform/crypto/text-cipher";
import type { TextPart } from "../text/parts";

export type KeyedFile = Pick<FileRow, "id" | "wrappedKey">;

export interface KeptText {
  seal(number: number, part: TextPart): Buffer;
  /** Throws if it is damaged. */
  open(number: number, sealed: Buffer): TextPart;
}

const ROWS_AT_ONCE = 100;

/** A part is a line of JSON for its place, and then its text: as UTF-16, which is read back many times sooner, and deflated. */
export function keptTextOf({ keys }: Pick<Context, "keys">, { id, wrappedKey }: KeyedFile): KeptText {
  const cipher = textCipher(unwrapFileKey(keys, id, wrappedKey), id);
  return {
    seal: (number, { text, ...place }) =>
      cipher.seal(number, deflateRawSync(Buffer.from(`${JSON.stringify(place)}\n${text}`, "utf16le"))),
    open(number, sealed) {
      const whole = inflateRawSync(cipher.open(number, sealed)).toString("utf16le");
      const lineEnd = whole.indexOf("\n");
      return { ...JSON.parse(whole.slice(0, lineEnd)), text: whole.slice(lineEnd + 1) };
    },
  };
}

/** After the parts that the file has. Call it with the file's row locked. */
export async function appendText(ctx: Context, fileId: string, parts: readonly TextPart[]): Promise<void> {
  // Its key as it is now: the file may have been re-encrypted while it was being read.
  const [file] = await ctx.db.select().from(files).where(eq(files.id, fileId));
  if (!file) return;
  const kept = keptTextOf(ctx, file);
  const had = await ctx.db
    .select({ part: fileTexts.part })
    .from(fileTexts)
    .where(eq(fileTexts.fileId, file.id))
    .for("update");
  for (let first = 0; first < parts.length; first += ROWS_AT_ONCE) {
    const rows = parts.slice(first, first + ROWS_AT_ONCE).map((text, offset) => {
      const part = had.length + first + offset;
      return { fileId: file.id, part, sealed: kept.seal(part, text) };
    });
    await ctx.db.insert(fileTexts).values(rows);
  }
}

async function* sealedParts(ctx: Context, fileId: string): AsyncGenerator<(typeof fileTexts.$inferSelect)[]> {
  for (let first = 0; ; ) {
    const rows = await ctx.db
      .select()
      .from(fileTexts)
      .where(and(eq(fileTexts.fileId, fileId), gte(fileTexts.part, first)))
      .orderBy(fileTexts.part)
      .limit(ROWS_AT_ONCE);
    if (rows.length > 0) yield rows;
    if (rows.length < ROWS_AT_ONCE) return;
    first = (rows.at(-1)?.part ?? 0) + 1;
  }
}

export async function loadText(ctx: Context, file: KeyedFile): Promise<TextPart[]> {
  const kept = keptTextOf(ctx, file);
  const parts: TextPart[] = [];
  for await (const rows of sealedParts(ctx, file.id))
    parts.push(...rows.map(({ part, sealed }) => kept.open(part, sealed)));
  return parts;
}

/** Moves the text to the file's next key, with the file's row locked. Damaged text is deleted, and then this is false. */
export async function resealText(ctx: Context, { id, wrappedKey }: KeyedFile, nextKey: string): Promise<boolean> {
  const from = textCipher(unwrapFileKey(ctx.keys, id, wrappedKey), id);
  const to = textCipher(unwrapFileKey(ctx.keys, id, nextKey), id);
  try {
    for await (const rows of sealedParts(ctx, id)) {
      await ctx.db
        .insert(fileTexts)
        .values(rows.map((row) => ({ ...row, sealed: to.seal(row.part, from.open(row.part, row.sealed)) })))
        .onDuplicateKeyUpdate({ set: { sealed: sql`values(${fileTexts.sealed})` } });
    }
    return true;
  } catch (error) {
    if (!isDamaged(error)) throw error;
    await ctx.db.delete(fileTexts).where(eq(fileTexts.fileId, id));
    return false;
  }
}
