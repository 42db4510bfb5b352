import type { Fetch } from "./authorize.js";
import { noAnswer, requireOk } from "./errors.js";

export interface Upload {
  name: string;
  /** A new label opens a revision. Without one, the file joins the latest. */
  revision?: string;
  /** The revision that this opens is seen only by its originator until it is released. */
  draft?: boolean;
  /** In Node, a stream from `createReadStream` will do. */
  body: Blob | Uint8Array | string | ReadableStream<Uint8Array> | AsyncIterable<Uint8Array>;
  signal?: AbortSignal;
}

export interface StoredFile {
  id: string;
  name: string;
  size: number;
  sha256: string;
}

export interface Download {
  /** The first and the last byte wanted, as in HTTP. */
  range?: { start: number; end?: number };
  signal?: AbortSignal;
}

export interface Files {
  upload(documentId: string, file: Upload): Promise<StoredFile>;
  /** Resolves as the bytes begin to come: read `body` as a stream, or call `arrayBuffer()`. */
  download(fileId: string, options?: Download): Promise<Response>;
}

function asBody(body: Upload["body"]): BodyInit {
  if (typeof body === "string" || body instanceof ReadableStream || !(Symbol.asyncIterator in body))
    return body as BodyInit;
  const chunks = body[Symbol.asyncIterator]();
  return new ReadableStream({
    async pull(controller) {
      const next = await chunks.next();
      if (next.done) controller.close();
      else controller.enqueue(next.value);
    },
    cancel: async () => void (await chunks.return?.()),
  });
}

export function createFiles(url: string, send: Fetch): Files {
  const ask: Fetch = (target, init) => send(target, init).then(requireOk, noAnswer);
  return {
    async upload(documentId, { name, revision = "", draft, body, signal }) {
      const target = `${url}/api/documents/${encodeURIComponent(documentId)}/files?${new URLSearchParams({ revision, ...(draft && { draft: "true" }) })}`;
      // To be able to follow a redirect, Node's fetch would keep the whole stream in memory.
      const init = {
        method: "POST",
        body: asBody(body),
        duplex: "half",
        redirect: "error",
        window: null,
        signal,
      } as const;
      const headers = { "content-type": "application/octet-stream", "bollard-file-name": encodeURIComponent(name) };
      return (await ask(target, { ...init, headers })).json();
    },
    async download(fileId, { range, signal } = {}) {
      const headers = range && { range: `bytes=${range.start}-${range.end ?? ""}` };
      return ask(`${url}/api/files/${encodeURIComponent(fileId)}`, { headers, signal });
    },
  };
}
