const MOST_SHARED = 10_000;

/** Most columns repeat a few values, and in a long table one copy of each saves hundreds of megabytes. */
export function sharer(): <T extends string | readonly string[] | null | undefined>(value: T) => T {
  const shared = new Map<unknown, unknown>();
  return (value) => {
    const key = Array.isArray(value) ? `\0${value.join("\0")}` : value;
    if (shared.size < MOST_SHARED && !shared.has(key)) shared.set(key, value);
    return (shared.get(key) ?? value) as typeof value;
  };
}
