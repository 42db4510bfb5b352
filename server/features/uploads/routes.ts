import { ERRORS, Server } from "@tus/server";
import { v7 as uuid } from "uuid";
import { z } from "zod";
import type { SessionContext } from "@/server/guard/context";
import { guardedRoute } from "@/server/guard/doors/routes";
import { AppError } from "@/server/platform/errors/app-error";
import { FILE_ID_HEADER, TUS_PATH, TUS_VERSION } from "@/server/platform/http/tus-headers";
import { beginUpload } from "./begin-upload";
import { endUpload } from "./expiry";
import { findUpload } from "./find-upload";
import { TusStore } from "./tus-store";

const PIECE_TYPE = "application/offset+octet-stream";

const badRequest = (problem: string): AppError =>
  new AppError("BAD_TUS_REQUEST", { values: { problem: problem.trim() } });

/** The library throws plain objects. Anything else is ours, and goes on as it is. */
function rethrow(error: unknown): never {
  if (error === ERRORS.INVALID_OFFSET) throw new AppError("UPLOAD_OFFSET_DIFFERS");
  if (error === ERRORS.ERR_SIZE_EXCEEDED) throw new AppError("UPLOAD_TOO_LONG");
  const refusal = Object.values(ERRORS).find((known) => known === error);
  throw refusal ? badRequest(refusal.body) : error;
}

function checkHeaders(method: string, headers: Headers): void {
  if (headers.get("tus-resumable") !== TUS_VERSION) throw new AppError("TUS_VERSION_NEEDED");
  const isEncoded = (headers.get("content-encoding") || "identity").toLowerCase() !== "identity";
  if (isEncoded || (method === "PATCH" && headers.get("content-type") !== PIECE_TYPE))
    throw new AppError("PIECE_EXPECTED");
}

/** Has the library speak the protocol. CORS stays the front door's, and a refusal is thrown, to be told as any other. */
async function speakTus(ctx: SessionContext, request: Request, method: string, id: string): Promise<Response> {
  checkHeaders(method, request.headers);
  const store = new TusStore(ctx, request);
  const server = new Server({
    path: TUS_PATH,
    relativeLocation: true,
    datastore: store,
    locker: store,
    namingFunction: () => id,
    getFileIdFromRequest: () => id,
    onUploadCreate: (_, upload) => beginUpload(ctx, upload).then(() => ({})),
    onResponseError: (_, error) => rethrow(error),
  });
  const answer = await server.handleWeb(new Request(request.url, { method, headers: request.headers }));
  if (!answer.ok) throw badRequest(await answer.text());

  const headers = new Headers([...answer.headers].filter(([name]) => /^(upload-|location$)/.test(name)));
  if (store.upload?.fileId) headers.set(FILE_ID_HEADER, store.upload.fileId);
  else if (store.upload) headers.set("upload-expires", store.upload.expiresAt.toUTCString());
  return new Response(null, { status: answer.status, headers });
}

async function handleNew(ctx: SessionContext, request: Request): Promise<Response> {
  const id = uuid();
  try {
    return await speakTus(ctx, request, "POST", id);
  } catch (error) {
    // Its sender never learns its address, so nobody could go on with it.
    await endUpload(ctx, id);
    throw error;
  }
}

async function handleBegun(ctx: SessionContext, request: Request, params: { id?: unknown }): Promise<Response> {
  const id = z.uuid().safeParse(params.id).data;
  if (!id) throw new AppError("NOT_FOUND");
  // Before the library takes the lock, which would stop the owner's request.
  await findUpload(ctx, id);
  const method = request.method === "POST" ? request.headers.get("x-http-method-override") : request.method;
  if (method !== "HEAD" && method !== "PATCH" && method !== "DELETE") throw new AppError("METHOD_NOT_ALLOWED");
  return speakTus(ctx, request, method, id);
}

// As for the plain route: only someone who sees the document is told that they may not add to it.
const reader = { kind: "permitted", permission: "document.read" } as const;

export const newUploadRoute = guardedRoute(reader, handleNew, "upload");
export const begunUploadRoute = guardedRoute(reader, handleBegun, "upload");
