export const COLOURS = { removed: [220, 30, 30], added: [0, 90, 230], unchanged: [140, 140, 140] } as const;

/** Turns `newer` into the overlay. Both are opaque RGBA of one size. */
export function colourChanges(older: Uint8ClampedArray, newer: Uint8ClampedArray): void {
  for (let at = 0; at < newer.length; at += 4) {
    let [before, after, change] = [0, 0, 0];
    for (let channel = at; channel < at + 3; channel++) {
      const [was, is] = [older[channel] ?? 0, newer[channel] ?? 0];
      before += 255 - was;
      after += 255 - is;
      // By channel, so that a line that only changed its colour shows too.
      change = Math.max(change, Math.abs(was - is));
    }
    const colour = before > after ? COLOURS.removed : COLOURS.added;
    // Doubled, since a thin line is pale when the whole sheet is in sight.
    const changed = Math.min(1, (2 * change) / 255);
    const shared = (Math.min(before, after) / 765) * (1 - changed);
    for (let channel = 0; channel < 3; channel++)
      newer[at + channel] = 255 - changed * (255 - (colour[channel] ?? 0)) - shared * (255 - COLOURS.unchanged[0]);
  }
}
