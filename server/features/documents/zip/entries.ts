import { noteActivity, requireUnended } from "@/server/guard/caller/lifetime";
import type { SessionContext } from "@/server/guard/context";
import { withCurrentActor } from "@/server/guard/reach/change-access";
import { aboutDocument } from "@/server/guard/record/about";
import { record } from "@/server/guard/record/record";
import { reportFailure } from "@/server/guard/record/report-failure";
import { isAppError } from "@/server/platform/errors/app-error";
import { describeFailure } from "@/server/platform/errors/describe";
import { translate } from "@/server/platform/text/translate";
import { countNamesakes, pathInArchive } from "../archive-path";
import { findDownloadable, readName, readPlaintext } from "../files/read-file";
import type { Document } from "../find-document";
import { revisionRowsOf } from "../stored-revisions";
import type { ZipEntry } from "./write-zip";

export type Revisions = "latest" | "all";

const OPERATION = "GET /api/exports/files";

/** Judged by the rights of this moment, since an archive can take hours. */
async function entryOf(ctx: SessionContext, fileId: string, path: string): Promise<ZipEntry> {
  const file = await findDownloadable(await withCurrentActor(ctx), fileId);
  const { row, revision, document } = file;
  await record(ctx, {
    action: "FILE_DOWNLOADED",
    ...aboutDocument(document),
    entity: { type: "file", id: row.id },
    details: { documentId: document.id, number: document.number, revision, sha256: row.sha256, archive: true },
  });
  return { path, time: row.createdAt, size: row.size, chunks: readPlaintext(ctx, file) };
}

async function* filesOf(
  ctx: SessionContext,
  document: Document,
  wanted: Revisions,
): AsyncGenerator<[id: string, path: string]> {
  const history = (await revisionRowsOf(ctx, [document.id])).get(document.id) ?? [];
  for (const { label: revision, rows } of wanted === "latest" ? history.slice(-1) : history) {
    const names: string[] = [];
    for (const row of rows) {
      const name = await readName(ctx, { row, revision, document });
      yield [row.id, pathInArchive({ ...document, revision, name, namesakes: countNamesakes(names, name) })];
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
