const MOST_TRIES = 10;

/**
 * For a page whose ids SQL chooses, from rows that may be false. Where `load` then leaves some out, `choose` is asked
 * again without them, so that the page is full and the list does not seem to end there.
 */
export async function loadChosen<T extends { id: string }>(
  choose: (without: string[]) => Promise<string[]>,
  load: (ids: string[]) => Promise<T[]>,
): Promise<T[]> {
  const without: string[] = [];
  for (let tries = 1; ; tries++) {
    const ids = await choose(without);
    const loaded = await load(ids);
    if (loaded.length === ids.length || tries === MOST_TRIES) return loaded;
    without.push(...ids.filter((id) => !loaded.some((each) => each.id === id)));
  }
}
