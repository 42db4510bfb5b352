import { once } from "node:events";
import { createServer as createHttpServer, type Server, type ServerResponse, STATUS_CODES } from "node:http";
import { createServer as createHttpsServer } from "node:https";
import type { Duplex } from "node:stream";
import { OperatorError } from "@/server/platform/errors/operator-error";
import { securityHeaders } from "@/server/platform/http/security-headers";
import type { Settings } from "@/server/platform/settings/load-settings";
import { loadCertificate } from "./certificate";
import type { Handler } from "./front-door";

const IDLE_MS = 120_000;

const listenErrors: Record<string, string> = {
  EADDRINUSE: "the port is in use. Stop the other program, or set PORT",
  EACCES: "this user may not open that port. Set PORT to 1024 or higher",
  EADDRNOTAVAIL: "HOST is not an address of this machine",
  ENOTFOUND: "HOST is not an address of this machine",
  EAI_AGAIN: "HOST is not an address of this machine",
};

export interface Listener {
  server: Server;
  /** Until this is called, every request is answered 503. */
  serve(handler: Handler): void;
  /** New connections get the certificate that its files hold now. A pair that is half replaced throws, and changes nothing. */
  reloadCertificate(): Promise<void>;
  /** Lets running requests finish, for a while. */
  close(): Promise<void>;
}

export async function listen(settings: Settings): Promise<Listener> {
  const ownHeaders = (host = new URL(settings.PUBLIC_URL).host): Record<string, string> => ({
    ...securityHeaders(host),
    "cache-control": "no-store",
  });
  let handler: Handler = async (request, response) =>
    void response.writeHead(503, { ...ownHeaders(request.headers.host), "retry-after": "1" }).end();
  // A slow upload may take hours, so the bound is on silence and not on a request's whole time.
  const limits = { requestTimeout: 0, headersTimeout: 30_000, keepAliveTimeout: 65_000, requireHostHeader: false };
  const tls = { minVersion: "TLSv1.3" } as const;
  let certificate = settings.BEHIND_TLS_PROXY ? undefined : await loadCertificate(settings);
  const secure = certificate && createHttpsServer({ ...limits, ...certificate, ...tls });
  const server = secure ?? createHttpServer(limits);
  server.setTimeout(IDLE_MS);
  server.on("request", (request, response) => handler(request, response));
  // Node would answer these two itself, without the headers.
  server.on("checkExpectation", (request, response) => response.writeHead(417, ownHeaders(request.headers.host)).end());
  server.on(
    "clientError",
    (error: NodeJS.ErrnoException, socket: Duplex & { _httpMessage?: { headersSent: boolean } }) => {
      if (!socket.writable || socket._httpMessage?.headersSent) return void socket.destroy();
      const status = error.code === "HPE_HEADER_OVERFLOW" ? 431 : 400;
      const lines = Object.entries({ ...ownHeaders(), connection: "close" }).map(
        ([name, value]) => `${name}: ${value}\r\n`,
      );
      socket.end(`HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\n${lines.join("")}\r\n`, () => socket.destroy());
    },
  );
  try {
    await once(server.listen(settings.PORT, settings.HOST), "listening");
  } catch (error) {
    const { code = "", message } = error as NodeJS.ErrnoException;
    throw new OperatorError(`Cannot listen on ${settings.HOST}:${settings.PORT}: ${listenErrors[code] ?? message}.`);
  }

  // Includes connections that never began a request, which the HTTP server does not count as its own.
  const sockets = new Set<Duplex>();
  server.on("connection", (socket) => sockets.add(socket.once("close", () => sockets.delete(socket))));
  const running = new Set<ServerResponse>();
  server.on("request", (_, response) => running.add(response.once("close", () => running.delete(response))));
  // A subscription never finishes, and its client connects again by itself.
  const willFinish = (response: ServerResponse): boolean => response.getHeader("content-type") !== "text/event-stream";

  return {
    server,
    serve(ready) {
      handler = ready;
    },
    async reloadCertificate() {
      const latest = secure && (await loadCertificate(settings));
      if (latest?.cert === certificate?.cert) return;
      secure?.setSecureContext({ ...latest, ...tls });
      certificate = latest;
    },
    async close() {
      server.close();
      const deadline = Date.now() + settings.SHUTDOWN_SECONDS * 1000;
      while ([...running].some(willFinish) && Date.now() < deadline)
        await new Promise((resolve) => setTimeout(resolve, 25));
      for (const socket of sockets) socket.destroy();
    },
  };
}
