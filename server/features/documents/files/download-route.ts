import parseRange from "range-parser";
import { previewKind } from "@/domain/files/preview-kind";
import { noteActivity } from "@/server/guard/caller/lifetime";
import type { SessionContext } from "@/server/guard/context";
import { keepWatch } from "@/server/guard/doors/keep-watch";
import { AppError } from "@/server/platform/errors/app-error";
import { attachmentHeader } from "@/server/platform/http/attachment";
import { EXACT_LENGTH_HEADER } from "@/server/platform/http/exact-length";
import { errorResponse } from "@/server/platform/http/responses";
import { id } from "@/server/platform/text/fields";
import { type FoundFile, findDownloadable } from "./find-file";
import { recordPreview } from "./preview/record-preview";
import { type ByteRange, downloadFile, readName } from "./read-file";

/** A malformed header, several ranges, or a range of some other version all get the whole file, as HTTP allows. */
function askedRange(headers: Headers, size: number, etag: string): ByteRange | "unsatisfiable" | undefined {
  const header = headers.get("range");
  if (!header?.startsWith("bytes=") || (headers.get("if-range") ?? etag) !== etag) return undefined;
  // Asking for more last bytes than there are means all of them.
  if (size > 0 && Number(/^bytes=-(\d+)$/.exec(header)?.[1]) >= size) return { start: 0, end: size };
  const ranges = parseRange(size, header, { combine: true });
  if (ranges === -1) return "unsatisfiable";
  const [only, another] = ranges === -2 ? [] : ranges;
  return only && !another ? { start: only.start, end: only.end + 1 } : undefined;
}

function findAsked(ctx: SessionContext, params: { id?: unknown }): Promise<FoundFile> {
  const fileId = id.safeParse(params.id).data;
  if (!fileId) throw new AppError("NOT_FOUND");
  return findDownloadable(ctx, fileId);
}

async function sendFile(
  ctx: SessionContext,
  request: Request,
  file: FoundFile,
  audit?: () => Promise<void>,
): Promise<Response> {
  const { size, sha256 } = file.row;
  const etag = `"${sha256}"`;
  const range = askedRange(request.headers, size, etag);
  if (range === "unsatisfiable") {
    const refusal = errorResponse(ctx, new AppError("RANGE_NOT_SATISFIABLE", { values: { size } }));
    refusal.headers.set("content-range", `bytes */${size}`);
    return refusal;
  }
  await noteActivity(ctx);
  keepWatch(ctx, `GET ${new URL(request.url).pathname}`, (now) => findDownloadable(now, file.row.id));
  const name = await readName(ctx, file);
  const body =
    request.method === "HEAD" ? null : await downloadFile(ctx, file, { range, signal: request.signal, audit });
  return new Response(body, {
    status: range ? 206 : 200,
    headers: {
      // Always an attachment, and never of a type that a browser runs: nothing stored renders on this origin.
      "content-type": /\.pdf$/i.test(name) ? "application/pdf" : "application/octet-stream",
      "content-disposition": attachmentHeader(name),
      [EXACT_LENGTH_HEADER]: String(range ? range.end - range.start : size),
      "accept-ranges": "bytes",
      etag,
      ...(range && { "content-range": `bytes ${range.start}-${range.end - 1}/${size}` }),
    },
  });
}

export async function handleDownload(
  ctx: SessionContext,
  request: Request,
  params: { id?: unknown },
): Promise<Response> {
  return sendFile(ctx, request, await findAsked(ctx, params));
}

/** A download in all but its record, of the types that the page can show. */
export async function handlePreview(
  ctx: SessionContext,
  request: Request,
  params: { id?: unknown },
): Promise<Response> {
  const file = await findAsked(ctx, params);
  if (!previewKind(file.row.mediaType)) throw new AppError("NO_PREVIEW");
  return sendFile(ctx, request, file, () => recordPreview(ctx, file));
}
