import { ne } from "drizzle-orm";
import { searchIndex } from "@/db/schema";
import type { OcrAvailability } from "@/domain/files/states";
import type { Context } from "@/server/guard/context";
import type { Settings } from "@/server/platform/settings/load-settings";
import { canUnpackDebianPackages } from "@/server/platform/system/debian-packages";
import { fetchedTesseract, installedTesseract, type Tesseract } from "./find-tesseract";

const LOOK_EVERY_MS = 60_000;
const FETCH_EVERY_MS = 6 * 3_600_000;

/** When each server may try again after a failure. */
const pauses = new WeakMap<Settings, { look: number; fetch: number }>();

/** A download cannot be called off, but a server that is stopping need not wait for it. */
function unlessStopped<T>(work: Promise<T>, stopped?: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const leave = (): void => reject(stopped?.reason);
    if (stopped?.aborted) leave();
    stopped?.addEventListener("abort", leave);
    work.then(resolve, reject).finally(() => stopped?.removeEventListener("abort", leave));
  });
}

/** Call it only when a page waits. What it finds is noted for the other processes, the pages and the doctor. */
export async function obtainTesseract(ctx: Context, stopped?: AbortSignal): Promise<Tesseract | undefined> {
  const until = pauses.get(ctx.settings) ?? { look: 0, fetch: 0 };
  pauses.set(ctx.settings, until);
  const now = ctx.now().getTime();
  if (now < until.look) return undefined;
  let found = await installedTesseract(ctx.settings);
  if (!found && now >= until.fetch && canUnpackDebianPackages()) {
    const fetching = fetchedTesseract(ctx).catch((error): undefined => {
      until.fetch = now + FETCH_EVERY_MS;
      ctx.log.warn({ error }, "tesseract could not be fetched, so scans wait until it is installed");
    });
    found = await unlessStopped(fetching, stopped);
  }
  if (!found) until.look = now + LOOK_EVERY_MS;
  await ctx.db.update(searchIndex).set({ ocrMissing: !found }).where(ne(searchIndex.ocrMissing, !found));
  return found;
}

export async function ocrAvailability({ settings, db }: Context): Promise<OcrAvailability> {
  if (!settings.OCR) return "off";
  const [index] = await db.select({ isMissing: searchIndex.ocrMissing }).from(searchIndex);
  return index?.isMissing ? "missing" : "working";
}
