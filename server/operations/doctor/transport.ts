import { X509Certificate } from "node:crypto";
import { readFileSync } from "node:fs";
import { isIP } from "node:net";
import { join } from "node:path";
import { duplexPair } from "node:stream";
import { connect, createSecureContext, TLSSocket } from "node:tls";
import type { Context } from "@/server/guard/context";
import { isTrusted } from "@/server/platform/http/client-address";
import { daysBetween, type Finding } from "./finding";

const RENEW_DAYS = 21;

/** Why a client with Node's roots would refuse it, by a real handshake that never leaves this process. */
function distrust(cert: string, key: string, host: string): Promise<string | undefined> {
  const [near, far] = duplexPair();
  const server = new TLSSocket(far, { isServer: true, secureContext: createSecureContext({ cert, key }) }).on(
    "error",
    () => {},
  );
  return new Promise<string | undefined>((resolve) => {
    connect({ socket: near, host, servername: isIP(host) ? undefined : host }, () => resolve(undefined)).on(
      "error",
      (error: NodeJS.ErrnoException) => resolve(error.code ?? error.message),
    );
  }).finally(() => server.destroy());
}

export async function checkCertificate(ctx: Context): Promise<Finding[]> {
  const { BEHIND_TLS_PROXY, TLS_CERT_FILE, TLS_KEY_FILE, PUBLIC_URL, DATA_DIR } = ctx.settings;
  if (BEHIND_TLS_PROXY) return [{ name: "certificateAtProxy", level: "ok" }];
  if (!TLS_CERT_FILE || !TLS_KEY_FILE)
    return [{ name: "selfSigned", level: "warning", values: { path: join(DATA_DIR, "tls/cert.pem") } }];
  const [cert, key] = [readFileSync(TLS_CERT_FILE, "utf8"), readFileSync(TLS_KEY_FILE, "utf8")];
  const days = daysBetween(ctx.now(), new Date(new X509Certificate(cert).validTo));
  if (days < 0) return [{ name: "certificateExpired", level: "problem" }];
  const host = new URL(PUBLIC_URL).hostname.replace(/^\[|\]$/g, "");
  const cause = await distrust(cert, key, host);
  return [
    cause
      ? { name: "certificateUntrusted", level: "warning", values: { host, cause } }
      : { name: "certificateTrusted", level: "ok", values: { host } },
    days < RENEW_DAYS
      ? { name: "certificateExpiring", level: "warning", values: { days } }
      : { name: "certificateValid", level: "ok", values: { days } },
  ];
}

export async function checkProxy({ settings, request }: Context): Promise<Finding[]> {
  const { TRUSTED_PROXIES: proxies, HOST, PUBLIC_URL } = settings;
  const isLocal = (host: string): boolean => /^(localhost|127\..*|\[?::1\]?)$/.test(host);
  const publicIsLocal = isLocal(new URL(PUBLIC_URL).hostname);
  if (proxies.some(([, prefixLength]) => prefixLength < 8)) return [{ name: "proxiesTooWide", level: "problem" }];
  if (!isLocal(HOST) && publicIsLocal) return [{ name: "publicUrlIsLocal", level: "problem" }];
  if (isLocal(HOST) && !publicIsLocal && proxies.length === 0) return [{ name: "proxyNotTrusted", level: "warning" }];
  if (!publicIsLocal && request.address && isTrusted(proxies, request.address))
    return [{ name: "addressNotForwarded", level: "warning", values: { address: request.address } }];
  return [{ name: "proxyFine", level: "ok" }];
}
