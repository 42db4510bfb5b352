import type { Fetch } from "./authorize.js";
import { isBollardError, noAnswer, reasonOf, requireOk } from "./errors.js";
import type { Upload } from "./files.js";
import { pause } from "./patience.js";

export interface ResumableUpload extends Omit<Upload, "body"> {
  /** In Node, `await openAsBlob(path)` gives one without reading the file into memory. */
  body: Blob | Uint8Array;
  /** Told the upload's id as soon as it has one. Keep it, to go on after this program has been restarted. */
  onBegin?(uploadId: string): void | Promise<void>;
  /** Such an id, of the same bytes. If the server no longer has that upload, a new one begins. */
  resume?: string;
  onProgress?(bytesStored: number, size: number): void;
  /** The pauses between tries, in milliseconds, counted anew after any progress. By default about two minutes in all. */
  retryDelays?: number[];
}

/** Pieces begin small, and are then sized to take about `ms`, which is within any proxy's timeout. */
const PIECE = { least: 2 ** 18, most: 2 ** 26, ms: 10_000 };
const RETRY_DELAYS = [0, 1000, 2000, 4000, 8000, 15_000, 30_000, 60_000];
const PASSING = ["UPLOAD_OFFSET_DIFFERS", "UPLOAD_BUSY", "UPLOAD_INTERRUPTED", "RATE_LIMITED", "TOO_MANY_AT_ONCE"];

const mayPass = (error: unknown): boolean =>
  isBollardError(error) && (!error.data || error.data.httpStatus === 503 || PASSING.includes(error.data.reason));

const base64 = (text: string): string => btoa(String.fromCharCode(...new TextEncoder().encode(text)));

/** Speaks tus through `send`, which signs each request in. Resolves with the id of the stored file. */
export async function sendInPieces(
  url: string,
  send: Fetch,
  documentId: string,
  upload: ResumableUpload,
): Promise<string> {
  const { name, revision = "", draft = false, signal, retryDelays = RETRY_DELAYS } = upload;
  const body = upload.body instanceof Uint8Array ? new Blob([upload.body as BlobPart]) : upload.body;
  let id = upload.resume;

  function ask(method: string, headers?: Record<string, string>, piece?: Blob): Promise<Response> {
    const target = `${url}/api/uploads${id ? `/${encodeURIComponent(id)}` : ""}`;
    const init = { method, body: piece, redirect: "error", window: null, signal } as const;
    return send(target, { ...init, headers: { "tus-resumable": "1.0.0", ...headers } }).catch(noAnswer);
  }

  async function findOrBegin(): Promise<Response> {
    const found = id ? await ask("HEAD") : undefined;
    if (found?.ok && Number(found.headers.get("upload-length")) !== body.size)
      throw new RangeError(`Upload ${id} is of a file with another size`);
    // A refusal of HEAD has no body. An empty piece is refused in the same way, and says why.
    if (found?.status === 401 || found?.status === 403) return sendPiece(0, 0);
    if (found && found.status !== 404) return requireOk(found);
    id = undefined;
    const metadata = Object.entries({ documentId, name, revision, draft: String(draft) })
      .map(([key, value]) => `${key} ${base64(value)}`.trim())
      .join();
    const begun = await requireOk(await ask("POST", { "upload-length": `${body.size}`, "upload-metadata": metadata }));
    id = begun.headers.get("location")?.split("/").at(-1) ?? "";
    await upload.onBegin?.(id);
    return begun;
  }

  function sendPiece(offset: number, length: number): Promise<Response> {
    const headers = { "upload-offset": `${offset}`, "content-type": "application/offset+octet-stream" };
    return ask("PATCH", headers, body.slice(offset, offset + length)).then(requireOk);
  }

  for (let failures = 0, furthest = 0; ; ) {
    try {
      for (let answer = await findOrBegin(), length = PIECE.least; ; ) {
        const offset = Number(answer.headers.get("upload-offset"));
        if (offset > furthest) [furthest, failures] = [offset, 0];
        upload.onProgress?.(offset, body.size);
        const fileId = answer.headers.get("bollard-file-id");
        if (fileId) return fileId;
        const sentAt = performance.now();
        answer = await sendPiece(offset, length);
        const fitting = Math.min((length * PIECE.ms) / (performance.now() - sentAt), length * 4, PIECE.most);
        length = Math.max(2 ** Math.floor(Math.log2(fitting)), PIECE.least);
      }
    } catch (error) {
      const delay = retryDelays[failures++];
      // Nobody will go on with it, and it would count among the user's open uploads for a day.
      if (id && reasonOf(error)?.startsWith("REVISION_")) await ask("DELETE").catch(() => {});
      if (delay === undefined || signal?.aborted || !mayPass(error)) throw error;
      await pause(delay, signal);
    }
  }
}
