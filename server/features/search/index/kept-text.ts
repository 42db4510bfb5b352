import { deflateRawSync, inflateRawSync } from "node:zlib";
import { and, eq, gte } from "drizzle-orm";
import { fileTexts } from "@/db/schema";
import type { FileRow } from "@/server/features/file-store/file-name";
import type { Context } from "@/server/guard/context";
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
export async function appendText(ctx: Context, file: KeyedFile, parts: readonly TextPart[]): Promise<void> {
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

export async function loadText(ctx: Context, file: KeyedFile): Promise<TextPart[]> {
  const kept = keptTextOf(ctx, file);
  const parts: TextPart[] = [];
  for (;;) {
    const rows = await ctx.db
      .select()
      .from(fileTexts)
      .where(and(eq(fileTexts.fileId, file.id), gte(fileTexts.part, parts.length)))
      .orderBy(fileTexts.part)
      .limit(ROWS_AT_ONCE);
    parts.push(...rows.map(({ part, sealed }) => kept.open(part, sealed)));
    if (rows.length < ROWS_AT_ONCE) return parts;
  }
}
