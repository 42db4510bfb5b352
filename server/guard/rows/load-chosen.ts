import { AppError } from "@/server/platform/errors/app-error";

export const MOST_PASSED_OVER = 20_000;

/** A short answer would pass for the end of a list, and an export for whole. */
export const tooManyFalseRows = (): AppError => new AppError("UNAVAILABLE", { retryAfter: 60 });

/**
 * For a page whose ids SQL chooses, from rows that may be false. Where `load` then leaves some out, `choose` is asked
 * again without them, and for more each time, so that the page is full and the list does not seem to end there.
 */
export async function loadChosen<T extends { id: string }>(
  wanted: number,
  choose: (limit: number, without: string[]) => Promise<string[]>,
  load: (ids: string[]) => Promise<T[]>,
): Promise<T[]> {
  let without: string[] = [];
  while (without.length < MOST_PASSED_OVER) {
    const limit = wanted + without.length;
    const ids = await choose(limit, without);
    const loaded = await load(ids);
    if (loaded.length >= wanted || ids.length < limit) return loaded.slice(0, wanted);
    const kept = new Set(loaded.map(({ id }) => id));
    without = without.concat(ids.filter((id) => !kept.has(id)));
  }
  throw tooManyFalseRows();
}
