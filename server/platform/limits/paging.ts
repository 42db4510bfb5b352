import { z } from "zod";
import { AppError } from "@/server/platform/errors/app-error";
import type { Settings } from "@/server/platform/settings/load-settings";

export const pageInput = {
  cursor: z.string().max(4000).nullish(),
  limit: z.number().int().min(1).optional(),
  // React Query adds this to the input of an infinite query.
  direction: z.enum(["forward", "backward"]).optional(),
};

export interface PageRequest {
  cursor?: string | null;
  limit?: number;
}

export interface Page<T> {
  items: T[];
  nextCursor: string | null;
}

export function pageOf<T extends z.ZodType>(
  item: T,
): z.ZodObject<{ items: z.ZodArray<T>; nextCursor: z.ZodNullable<z.ZodString> }> {
  return z.object({ items: z.array(item), nextCursor: z.string().nullable() });
}

function readCursor<K>(cursor: string, key: z.ZodType<K>): K {
  try {
    return key.parse(JSON.parse(Buffer.from(cursor, "base64url").toString()));
  } catch {
    throw new AppError("INVALID_INPUT", { field: "cursor" });
  }
}

export const cursorOf = (key: unknown): string => Buffer.from(JSON.stringify(key)).toString("base64url");

export function pageAskedFor<K>(
  ctx: { settings: Settings },
  request: PageRequest,
  key: z.ZodType<K>,
): { after: K | undefined; limit: number } {
  const { limit = 50 } = request;
  const max = ctx.settings.MAX_PAGE_ROWS;
  if (limit > max) throw new AppError("PAGE_TOO_LARGE", { field: "limit", values: { limit: max } });
  return { after: request.cursor ? readCursor(request.cursor, key) : undefined, limit };
}

/** Keyset paging. A cursor is the sort key of the last row, so it tells the caller nothing new. */
export async function readPage<T, K>(
  ctx: { settings: Settings },
  request: PageRequest,
  list: {
    key: z.ZodType<K>;
    keyOf(row: NoInfer<T>): NoInfer<K>;
    rows(after: K | undefined, limit: number): Promise<T[]>;
  },
): Promise<Page<T>> {
  const { after, limit } = pageAskedFor(ctx, request, list.key);
  const rows = await list.rows(after, limit + 1);
  const last = rows.length > limit ? rows[limit - 1] : undefined;
  return { items: rows.slice(0, limit), nextCursor: last ? cursorOf(list.keyOf(last)) : null };
}

/** For an export: a whole list, one page in memory at a time. */
export async function* everyRow<T, R>(
  ctx: { settings: Settings },
  list: (page: PageRequest) => Promise<Page<T>>,
  convert: (row: T) => R,
): AsyncGenerator<R> {
  let cursor: string | null = null;
  do {
    const page: Page<T> = await list({ cursor, limit: ctx.settings.MAX_PAGE_ROWS });
    yield* page.items.map(convert);
    cursor = page.nextCursor;
  } while (cursor);
}
