import type { SQL } from "drizzle-orm";
import { and, eq, like, sql } from "drizzle-orm";
import { documents, numberCounters, numberTemplates, transmittals } from "@/db/schema";
import { TRANSMITTAL_TEMPLATE, TRANSMITTAL_TYPE } from "@/domain/transmittals";
import type { Context } from "@/server/guard/context";
import { escapeLike } from "@/server/platform/text/fields";
import { localTime } from "@/server/platform/text/local-day";
import type { Numbered, Pattern } from "./template";
import { fillTemplate, numberIn } from "./template";

async function findTemplate(
  ctx: Context,
  projectId: number,
  type: string,
): Promise<{ type: string; template: string } | undefined> {
  const [own] = await ctx.db
    .select()
    .from(numberTemplates)
    .where(and(eq(numberTemplates.projectId, projectId), eq(numberTemplates.type, type)));
  return own ?? (type === TRANSMITTAL_TYPE ? { type, template: TRANSMITTAL_TEMPLATE } : undefined);
}

async function patternOf(
  ctx: Context,
  projectId: number,
  numbered: Numbered,
  trial?: string,
): Promise<Pattern | undefined> {
  const found = trial ? { type: numbered.type, template: trial } : await findTemplate(ctx, projectId, numbered.type);
  const year = Number(localTime(ctx.now(), ctx.settings.TIME_ZONE).slice(0, 4));
  return found && fillTemplate(found.template, { ...numbered, type: found.type }, year);
}

/** Among the numbers that were typed or imported too, and those of purged documents. */
async function highestUsed(ctx: Context, projectId: number, { before, after }: Pattern): Promise<number> {
  const digits = sql`substring(number, char_length(${before}) + 1, char_length(number) - char_length(${before + after}))`;
  const [highest] = await ctx.db
    .select({ sequence: sql`max(if(${digits} regexp '^[0-9]{1,9}$', cast(${digits} as unsigned), 0))`.mapWith(Number) })
    .from(documents)
    .where(
      and(eq(documents.projectId, projectId), like(documents.number, `${escapeLike(before)}%${escapeLike(after)}`)),
    );
  return highest?.sequence ?? 0;
}

const keyOf = (projectId: number, { before, after }: Pattern): { projectId: number; pattern: string } => ({
  projectId,
  pattern: `${before}{SEQ}${after}`,
});

function counterOf(projectId: number, pattern: Pattern): SQL | undefined {
  return and(eq(numberCounters.projectId, projectId), eq(numberCounters.pattern, keyOf(projectId, pattern).pattern));
}

async function nextSequence(ctx: Context, projectId: number, pattern: Pattern): Promise<number> {
  const [counter] = await ctx.db.select().from(numberCounters).where(counterOf(projectId, pattern));
  let sequence = Math.max(counter?.last ?? 0, await highestUsed(ctx, projectId, pattern)) + 1;
  const holds = (table: typeof documents | typeof transmittals): Promise<number> =>
    ctx.db.$count(table, and(eq(table.projectId, projectId), eq(table.number, numberIn(pattern, sequence))));
  // A typed number can be equal without being read as one: in Thai digits, or with ten.
  // Transmittals' numbers are never typed, but two patterns can meet, as `A1{SEQ:1}` and `A{SEQ:2}` do.
  while ((await holds(documents)) || (await holds(transmittals))) sequence++;
  return sequence;
}

/**
 * What `takeNumber` would give now. None where the type has no template. A `trial` that is not the saved template
 * counts from 1, or trying templates would read out the numbers of hidden documents.
 */
export async function peekNumber(
  ctx: Context,
  projectId: number,
  numbered: Numbered,
  trial?: string,
): Promise<string | undefined> {
  const pattern = await patternOf(ctx, projectId, numbered, trial);
  const isSaved = !trial || trial === (await findTemplate(ctx, projectId, numbered.type))?.template;
  return pattern && numberIn(pattern, isSaved ? await nextSequence(ctx, projectId, pattern) : 1);
}

/** In the transaction that uses it, which holds the counter until it ends. So a failure leaves no gap. */
export async function takeNumber(ctx: Context, projectId: number, numbered: Numbered): Promise<string | undefined> {
  const pattern = await patternOf(ctx, projectId, numbered);
  if (!pattern) return undefined;
  await ctx.db
    .insert(numberCounters)
    .values({ ...keyOf(projectId, pattern), last: 0 })
    .onDuplicateKeyUpdate({ set: { projectId } });
  const last = await nextSequence(ctx, projectId, pattern);
  await ctx.db.update(numberCounters).set({ last }).where(counterOf(projectId, pattern));
  return numberIn(pattern, last);
}
