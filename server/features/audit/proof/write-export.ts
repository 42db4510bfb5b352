import { createHash } from "node:crypto";
import { lt, max, type SQL } from "drizzle-orm";
import { auditSeals } from "@/db/schema";
import type { Context } from "@/server/guard/context";
import { recordFields } from "@/server/guard/record/record-hash";
import { sealAndKeep } from "./checkpoints";
import { EXPORT_FORMATS, linkTo } from "./format";
import { idsIn, readRecords, sealAt, sealsAfter } from "./stored";

export interface Selection {
  /** Asked again for each page, since rights can end during a long export. Undefined takes every record. */
  wanted(): Promise<SQL | undefined>;
  /** No record that is wanted is older than this. */
  from?: Date;
  /** Said in the head: what was asked for. Null for the whole log. */
  filters: Record<string, unknown> | null;
}

/** Clocks of several machines differ, so a seal may seem a little older than its records. */
const CLOCK_MARGIN_MS = 3_600_000;

async function firstWorthReading(ctx: Context, from: Date | undefined): Promise<number> {
  if (!from) return 1;
  const [older] = await ctx.db
    .select({ sequence: max(auditSeals.sequence) })
    .from(auditSeals)
    .where(lt(auditSeals.time, new Date(from.getTime() - CLOCK_MARGIN_MS)));
  return (older?.sequence ?? 0) + 1;
}

async function* linesOf(ctx: Context, selection: Selection, head: object, end: number): AsyncGenerator<object[]> {
  const { filters } = selection;
  yield [{ ...head, site: ctx.settings.PUBLIC_URL, time: ctx.now(), by: ctx.actor?.username ?? null, filters }];
  let after = (await firstWorthReading(ctx, selection.from)) - 1;
  let previous = after > 0 ? await sealAt(ctx.db, after) : undefined;
  while (after < end) {
    const seals = (await sealsAfter(ctx.db, after)).filter(({ sequence }) => sequence <= end);
    if (seals.length === 0) return;
    const stored = await readRecords(ctx.db, idsIn(seals), await selection.wanted());
    yield seals.flatMap((seal) => {
      const link = linkTo(previous);
      [previous, after] = [seal, seal.sequence];
      const records = idsIn([seal]).flatMap((id) => (stored.has(id) ? [stored.get(id) ?? []] : []));
      if (records.length === 0 && filters) return [];
      const named = records.map((values) =>
        Object.fromEntries(recordFields.map((name, index) => [name, values[index]])),
      );
      return [{ seal: { ...seal, previous: link } }, ...named.map((each) => ({ record: each }))];
    });
  }
}

/** JSON leaves these characters raw, and some readers of lines break at them. */
function lineOf(value: object): string {
  const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return `${JSON.stringify(value).replace(/[\u0085\u2028\u2029]/g, escaped)}\n`;
}

/** Each record comes with the seal that it got at the time. The last line signs the whole, so that no line can be dropped. */
export async function* writeSignedExport(ctx: Context, selection: Selection): AsyncGenerator<Buffer> {
  const end = (await sealAndKeep(ctx))?.sequence ?? Number.MAX_SAFE_INTEGER;
  // Taken once, since the key may be replaced during a long export.
  const { publicKey, handovers, sign } = ctx.auditKeys;
  const head =
    handovers.length > 0
      ? { format: EXPORT_FORMATS[1], publicKey, handovers }
      : { format: EXPORT_FORMATS[0], publicKey };
  const whole = createHash("sha256");
  for await (const lines of linesOf(ctx, selection, head, end)) {
    const bytes = Buffer.from(lines.map(lineOf).join(""));
    whole.update(bytes);
    if (bytes.length > 0) yield bytes;
  }
  const hash = whole.digest("base64url");
  yield Buffer.from(`${JSON.stringify({ end: { hash, signature: sign(`${head.format}\n${hash}`) } })}\n`);
}
