import { describeFile } from "@/server/features/file-store/file-name";
import { noteActivity, requireUnended } from "@/server/guard/caller/lifetime";
import type { SessionContext } from "@/server/guard/context";
import { keepWatch } from "@/server/guard/doors/keep-watch";
import { withCurrentActor } from "@/server/guard/reach/change-access";
import { reportFailure } from "@/server/guard/record/report-failure";
import { isAppError } from "@/server/platform/errors/app-error";
import { describeFailure } from "@/server/platform/errors/describe";
import { translate } from "@/server/platform/text/translate";
import { countNamesakes, pathInArchive } from "../archive-path";
import { findDownloadable, recordOpening } from "../files/find-file";
import { readPlaintext } from "../files/read-file";
import type { Document } from "../find-document";
import { released, revisionsOfOne, withoutWithdrawn } from "../stored-revisions";
import type { ZipEntry } from "./write-zip";

export type Revisions = "latest" | "all";

const OPERATION = "GET /api/exports/files";

/** Judged by the rights of this moment, since an archive can take hours. */
export async function entryOf(
  ctx: SessionContext,
  fileId: string,
  path: string,
  operation = OPERATION,
): Promise<ZipEntry> {
  const file = await findDownloadable(await withCurrentActor(ctx), fileId);
  keepWatch(ctx, operation, (now) => findDownloadable(now, fileId));
  await recordOpening(ctx, "FILE_DOWNLOADED", file, { archive: true });
  return { path, time: file.row.createdAt, size: file.row.size, chunks: readPlaintext(ctx, file) };
}

async function* filesOf(
  ctx: SessionContext,
  document: Document,
  wanted: Revisions,
): AsyncGenerator<[id: string, path: string]> {
  const history = await revisionsOfOne(ctx, document);
  for (const revision of wanted === "latest" ? released(history).slice(-1) : withoutWithdrawn(history)) {
    // So that nobody passes a draft on unawares.
    const folder = revision.draft ? `${revision.label} (draft)` : revision.label;
    const names: string[] = [];
    for (const row of revision.files) {
      const name = describeFile(ctx, row).name;
      yield [row.id, pathInArchive({ ...document, revision: folder, name, namesakes: countNamesakes(names, name) })];
      names.push(name);
    }
  }
}

/** A file that may not be had does not spoil the rest; a last entry names it and says why. */
export async function* zipEntries(
  ctx: SessionContext,
  documents: AsyncIterable<Document> | Iterable<Document>,
  wanted: Revisions,
): AsyncGenerator<ZipEntry> {
  const leftOut: string[] = [];
  for await (const document of documents) {
    for await (const [fileId, path] of filesOf(ctx, document, wanted)) {
      await requireUnended(ctx);
      await noteActivity(ctx);
      const entry = await entryOf(ctx, fileId, path).catch(async (thrown) => {
        if (!isAppError(thrown) || thrown.status >= 500 || thrown.status === 401) throw thrown;
        const error = await reportFailure(ctx, OPERATION, thrown);
        // Of a document that has gone out of reach meanwhile, not even the names are told.
        if (error.reason !== "NOT_FOUND") leftOut.push(`${path}: ${describeFailure(error, ctx.request).message}`);
      });
      if (entry) yield entry;
    }
  }
  if (leftOut.length === 0) return;
  const note = Buffer.from(
    `\ufeff${[translate(ctx.request.locale, "documents.leftOut"), ...leftOut].join("\r\n")}\r\n`,
  );
  yield { path: "NOT-INCLUDED.txt", time: ctx.now(), size: note.length, chunks: [note] };
}
