import { randomUUID } from "node:crypto";
import type { IncomingMessage, ServerResponse } from "node:http";
import type { Socket } from "node:net";
import { parse } from "cookie";
import { FILE_NAME_HEADER } from "@/domain/files/name-header";
import { LOCALE_COOKIE, pickLocale } from "@/domain/locales";
import type { Runtime } from "@/server/guard/runtime";
import { AppError } from "@/server/platform/errors/app-error";
import { errorShape } from "@/server/platform/errors/error-shape";
import { clientAddress, isTrusted } from "@/server/platform/http/client-address";
import { ACCESS_COOKIE } from "@/server/platform/http/cookie-names";
import { honourExactLength } from "@/server/platform/http/exact-length";
import { ADDRESS_HEADER, HOST_HEADER, REQUEST_ID_HEADER } from "@/server/platform/http/internal-headers";
import { securityHeaders } from "@/server/platform/http/security-headers";
import { isTusPath, tusCors, tusHeaders } from "@/server/platform/http/tus-headers";
import { createTurnstile } from "@/server/platform/limits/turnstile";
import { precedenceOf } from "./precedence";

export type Handler = (request: IncomingMessage, response: ServerResponse) => Promise<void>;

/** Headers that Next or next-auth would believe, and that are not a client's to send. */
const notTheClients =
  /^(x-forwarded-|x-bollard-|x-middleware-|x-invoke-|x-matched-path|forwarded$|x-real-ip$|content-security-policy|next-action$)/;

/** How long the rest of a refused body is read, so that the client gets to see the refusal. */
const LINGER_MS = 5000;

function moreCors(path: string): typeof tusCors | undefined {
  if (isTusPath(path)) return tusCors;
  return path.startsWith("/api/documents/") ? { sent: [FILE_NAME_HEADER], read: [] } : undefined;
}

function setCorsHeaders(
  request: IncomingMessage,
  response: ServerResponse,
  allowed: string,
  more?: typeof tusCors,
): void {
  response.setHeader("vary", "Origin");
  if (request.headers.origin !== allowed) return;
  response.setHeader("access-control-allow-origin", allowed);
  response.setHeader("access-control-allow-credentials", "true");
  const readable = ["Retry-After", "Content-Disposition", "Content-Range", ...(more?.read ?? [])];
  response.setHeader("access-control-expose-headers", readable.join(", "));
  if (request.method !== "OPTIONS") return;
  response.setHeader("access-control-allow-methods", "GET, POST, PUT, PATCH, DELETE");
  response.setHeader(
    "access-control-allow-headers",
    ["Content-Type", "Authorization", ...(more?.sent ?? [])].join(", "),
  );
  response.setHeader("access-control-max-age", "600");
}

function discardRestOfBody(request: IncomingMessage): void {
  if (request.complete) return;
  // Once the body is all in, the connection may be carrying another request.
  const timer = setTimeout(() => request.complete || request.socket.destroy(), LINGER_MS).unref();
  // While the reader that gave up still listens, `resume` does nothing.
  request
    .removeAllListeners("readable")
    .removeAllListeners("data")
    .once("end", () => clearTimeout(timer))
    .resume();
}

/** With a reset: after an orderly close, the kernel would still send the megabytes that wait for a slow reader. */
function cutOff(socket: Socket & { _parent?: Socket }): void {
  // Only the TCP socket under a TLS one can be reset.
  if (!socket.destroyed) (socket._parent ?? socket).resetAndDestroy();
}

/** Next resolves `.` and `..`, so with them a download could pass here for a static file, which caches may keep. */
function isPlainPath(path: string): boolean {
  try {
    const decoded = decodeURIComponent(path);
    return decoded.startsWith("/") && !decoded.split(/[/\\]/).some((segment) => segment === "." || segment === "..");
  } catch {
    return false;
  }
}

const cookiesOf = ({ headers }: IncomingMessage): ReturnType<typeof parse> => parse(headers.cookie ?? "");

function sendRefusal(request: IncomingMessage, response: ServerResponse, id: string, error: AppError): void {
  const { headers, url } = request;
  const chosen = cookiesOf(request)[LOCALE_COOKIE];
  const shape = errorShape(error, { id, locale: pickLocale(chosen, headers["accept-language"] ?? null) });
  const { retryAfter } = error.details;
  if (retryAfter) response.setHeader("retry-after", retryAfter);
  // In place of a page, the browser shows the sentence and asks again by itself.
  const isPage = retryAfter && !url?.startsWith("/api/");
  if (isPage) response.setHeader("refresh", retryAfter + 1);
  const type = isPage ? "text/plain; charset=utf-8" : "application/json";
  response.writeHead(error.status, { "content-type": type, "cache-control": "no-store" });
  response.end(isPage ? shape.message : JSON.stringify({ error: shape }));
}

/** What every request passes before Next sees it: its id, its true address, the headers of its answer, its turn, its log line. */
export function frontDoor(
  { settings, log, metrics, underWay, openRequests, database }: Runtime,
  next: Handler,
): Handler {
  const turnstile = createTurnstile({ mostWaitMs: settings.MAX_QUEUE_MS, isDatabaseBusy: database.isBusy });
  return async (request, response) => {
    const started = performance.now();
    const { headers, method = "" } = request;
    const id = randomUUID();
    const peer = request.socket.remoteAddress ?? "";
    const address = clientAddress(peer, headers["x-forwarded-for"]?.toString(), settings.TRUSTED_PROXIES);
    const proxied = isTrusted(settings.TRUSTED_PROXIES, peer);
    const host = (proxied && headers["x-forwarded-host"]?.toString()) || headers.host || "";
    // Without the query, which holds file names and search terms.
    const path = request.url?.split("?")[0] ?? "";
    const isApi = path.startsWith("/api/");

    for (const name of Object.keys(headers)) if (notTheClients.test(name)) delete headers[name];
    Object.assign(headers, {
      [REQUEST_ID_HEADER]: id,
      [ADDRESS_HEADER]: address,
      [HOST_HEADER]: host,
      "x-forwarded-proto": "https",
    });
    for (const [name, value] of Object.entries(securityHeaders(host))) response.setHeader(name, value);
    response.setHeader(REQUEST_ID_HEADER, id);
    if (!/^\/(_next\/static|api\/pdfjs)\//.test(path)) response.setHeader("cache-control", "no-store");
    // Next would name no character set.
    if (path === "/icon.svg") response.setHeader("content-type", "image/svg+xml; charset=utf-8");
    if (isApi) setCorsHeaders(request, response, settings.FRONTEND_URL, moreCors(path));
    if (isTusPath(path)) response.setHeaders(new Headers(tusHeaders(settings.MAX_FILE_BYTES)));

    honourExactLength(request, response);
    response.once("finish", () => discardRestOfBody(request));
    openRequests.open(id, () => cutOff(request.socket));
    response.once("close", () => {
      openRequests.close(id);
      const ms = Math.round(performance.now() - started);
      const status = response.writableFinished ? response.statusCode : "aborted";
      metrics?.timeRequest(path, status, (performance.now() - started) / 1000);
      const level = path === "/api/health" || path.startsWith("/_next/") ? "debug" : "info";
      log[level]({ requestId: id, method, path: path.slice(0, 300), status, ms, address }, "request");
    });

    const refuse = (error: AppError): void => sendRefusal(request, response, id, error);
    if (settings.BEHIND_TLS_PROXY && !proxied && path !== "/api/health") return refuse(new AppError("PROXY_REQUIRED"));
    if (!isPlainPath(path)) return refuse(new AppError("NOT_FOUND"));
    if (isApi && method === "OPTIONS") return void response.writeHead(204).end();
    // Pages take no bodies, and Next would buffer one for the middleware.
    const allowed = isApi ? ["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE"] : ["GET", "HEAD"];
    if (!allowed.includes(method)) return refuse(new AppError("METHOD_NOT_ALLOWED"));
    const precedence = precedenceOf(request, path);
    if (precedence !== "urgent") {
      // Not yet verified. Whoever makes up credentials to pass for many gets only refusals, which cost little.
      const caller = `${address} ${headers.authorization ?? cookiesOf(request)[ACCESS_COOKIE]}`;
      const leave = await turnstile.enter(caller, precedence === "patient");
      if (!leave) return refuse(new AppError("SERVER_BUSY", { retryAfter: 1 }));
      if (response.destroyed) return leave();
      response.once("close", leave);
    }
    try {
      await next(request, response);
    } catch (error) {
      log.error({ requestId: id, error }, "request failed");
      if (response.headersSent) response.destroy();
      else refuse(new AppError("INTERNAL"));
    } finally {
      underWay.release(id);
    }
  };
}
