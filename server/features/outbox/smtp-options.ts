import { unescape as percentDecode } from "node:querystring";

const TIMEOUT_MS = 15_000;

export interface SmtpOptions {
  host: string;
  port: number;
  secure: boolean;
  requireTLS: boolean;
  ignoreTLS: boolean;
  auth: { user: string; pass: string } | undefined;
  connectionTimeout: number;
  greetingTimeout: number;
  socketTimeout: number;
}

/** Not nodemailer's own reading of the address, whose query could turn TLS off. */
export function smtpOptions(url: string): SmtpOptions {
  const { hostname, port, protocol, username, password } = new URL(url);
  const host = hostname.replace(/^\[|\]$/g, "");
  const local = /^(localhost|127\.\d+\.\d+\.\d+|::1)$/i.test(host);
  const secure = protocol === "smtps:";
  return {
    host,
    port: Number(port) || (secure ? 465 : 587),
    secure,
    // The mail holds a link that sets a password, so it leaves this machine encrypted or not at all.
    requireTLS: !local,
    ignoreTLS: local,
    // Unlike decodeURIComponent, this takes a bare % in a password as itself.
    auth: username ? { user: percentDecode(username), pass: percentDecode(password) } : undefined,
    connectionTimeout: TIMEOUT_MS,
    greetingTimeout: TIMEOUT_MS,
    socketTimeout: TIMEOUT_MS,
  };
}
