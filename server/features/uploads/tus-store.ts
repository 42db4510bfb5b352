import type { Readable } from "node:stream";
import { DataStore, type Lock, type Locker, Upload } from "@tus/server";
import { findDocument } from "@/server/features/documents/find-document";
import type { SessionContext } from "@/server/guard/context";
import { AppError, isAppError } from "@/server/platform/errors/app-error";
import { streamBody } from "@/server/platform/http/read-body";
import { endUpload } from "./expiry";
import { findUpload, type UploadRow } from "./find-upload";
import { createLock, uploadBusy } from "./lock";
import { receive } from "./receive";
import { openSecrets } from "./secrets";

/** What the library stores and locks through. One serves a single request, as its caller. */
export class TusStore extends DataStore implements Locker {
  override extensions = ["creation", "creation-with-upload", "termination"];
  /** As this request last saw it. */
  upload: UploadRow | undefined;
  private readonly wanted = new AbortController();
  private gaveWay = false;

  constructor(
    private readonly ctx: SessionContext,
    private readonly request: Request,
  ) {
    super();
  }

  newLock(id: string): Lock {
    return createLock(this.ctx, id, () => this.wanted.abort());
  }

  /** The row is there by now, since the lock needs it. An empty file is complete, and no PATCH will come for it. */
  override async create(begun: Upload): Promise<Upload> {
    this.upload = await findUpload(this.ctx, begun.id);
    if (begun.size === 0) this.upload = await receive(this.ctx, this.upload, this.body(0));
    return begun;
  }

  override async getUpload(id: string): Promise<Upload> {
    this.upload = await findUpload(this.ctx, id);
    const { size, received: offset, documentId, label, unlabelled, draft, fileId } = this.upload;
    if (this.request.method !== "HEAD") return new Upload({ id, size, offset });
    await findDocument(this.ctx, documentId, "document.read");
    const metadata = {
      documentId,
      ...(!fileId && { name: openSecrets(this.ctx, this.upload).name }),
      ...(!unlabelled && { revision: label }),
      ...(draft && { draft: "true" }),
    };
    return new Upload({ id, size, offset, metadata });
  }

  /** The library's stream is empty. Through its four layers of streams, the bytes would come several times slower. */
  override async write(empty: Readable, id: string): Promise<number> {
    empty.resume();
    const upload = this.upload ?? (await findUpload(this.ctx, id));
    this.upload = await receive(this.ctx, upload, this.body(upload.size - upload.received));
    if (this.gaveWay && !this.upload.fileId) throw uploadBusy();
    return this.upload.received;
  }

  override remove(id: string): Promise<void> {
    return endUpload(this.ctx, id);
  }

  /** A body that breaks off just ends, so that what has come of it is kept. */
  private async *body(limit: number): AsyncGenerator<Uint8Array> {
    try {
      yield* streamBody(this.request, limit, new AppError("UPLOAD_TOO_LONG"), this.wanted.signal);
    } catch (error) {
      if (!isAppError(error) || error.reason !== "UPLOAD_INTERRUPTED") throw error;
      this.gaveWay = this.wanted.signal.aborted;
    }
  }
}
