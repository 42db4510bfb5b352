import { sql } from "drizzle-orm";
import { z } from "zod";
import { ocrJobs } from "@/db/schema";
import { ocrAvailabilities, type TextState } from "@/domain/files/states";
import type { FileRow } from "@/server/features/file-store/file-name";
import type { Context } from "@/server/guard/context";
import { preparedSelect } from "@/server/guard/rows/prepared";
import { ocrAvailability } from "./availability";

export const ocrProgress = z.object({
  state: z.enum([...ocrAvailabilities, "done"]),
  /** Those that need OCR. */
  pages: z.number(),
  /** The failed ones included. */
  done: z.number(),
  failed: z.number(),
});

interface ReadingState {
  textState: TextState;
  ocr?: z.output<typeof ocrProgress>;
}

const selectJobs = preparedSelect((db) => {
  const { fileId, pages, done, failed } = ocrJobs;
  return db
    .select({ fileId, pages, done, failed })
    .from(ocrJobs)
    .where(sql`${fileId} in (${sql.placeholder("ids")})`);
});

/** What callers are told of these files. Programs poll for the end of `waiting`, so it lasts while more text is on its way. */
export async function readingStates(ctx: Context, rows: FileRow[]): Promise<(row: FileRow) => ReadingState> {
  const ids = rows.filter(({ textState }) => textState !== "waiting").map(({ id }) => id);
  const jobs = ids.length > 0 ? await selectJobs(ctx.db, { ids }) : [];
  const availability = jobs.some((job) => job.done < job.pages) ? await ocrAvailability(ctx) : "working";
  return ({ id, textState }) => {
    const job = jobs.find((each) => each.fileId === id);
    if (!job) return { textState };
    const state = job.done < job.pages ? availability : "done";
    return { textState: state === "working" ? "waiting" : textState, ocr: { ...job, state } };
  };
}
