import { X509Certificate } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { isIP } from "node:net";
import { join } from "node:path";
import { createSecureContext } from "node:tls";
import { OperatorError } from "@/server/platform/errors/operator-error";
import type { Settings } from "@/server/platform/settings/load-settings";

export interface Certificate {
  cert: string;
  key: string;
}

const DAY_MS = 86_400_000;

function readPair(certFile: string, keyFile: string): Certificate {
  const pair = { cert: readFileSync(certFile, "utf8"), key: readFileSync(keyFile, "utf8") };
  createSecureContext(pair);
  return pair;
}

function stillServes(certFile: string, keyFile: string, host: string): boolean {
  try {
    const certificate = new X509Certificate(readPair(certFile, keyFile).cert);
    const named = isIP(host) ? certificate.checkIP(host) : certificate.checkHost(host);
    return named !== undefined && Date.parse(certificate.validTo) > Date.now() + 30 * DAY_MS;
  } catch {
    return false;
  }
}

async function selfSigned(settings: Settings): Promise<Certificate> {
  const folder = join(settings.DATA_DIR, "tls");
  const [certFile, keyFile] = [join(folder, "cert.pem"), join(folder, "key.pem")];
  const host = new URL(settings.PUBLIC_URL).hostname.replace(/^\[|\]$/g, "");
  if (existsSync(certFile) && stillServes(certFile, keyFile, host)) return readPair(certFile, keyFile);

  const { generate } = await import("selfsigned");
  const names = [...new Set([host, "localhost", "127.0.0.1", "::1"])];
  const made = await generate([{ name: "commonName", value: host }], {
    keyType: "ec",
    algorithm: "sha256",
    notBeforeDate: new Date(Date.now() - DAY_MS),
    notAfterDate: new Date(Date.now() + 365 * DAY_MS),
    extensions: [
      { name: "basicConstraints", cA: false },
      { name: "extKeyUsage", serverAuth: true },
      {
        name: "subjectAltName",
        altNames: names.map((name) => (isIP(name) ? { type: 7, ip: name } : { type: 2, value: name })),
      },
    ],
  });
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  for (const [file, text] of [
    [keyFile, made.private],
    [certFile, made.cert],
  ] as const) {
    writeFileSync(`${file}.new`, text, { mode: 0o600 });
    renameSync(`${file}.new`, file);
  }
  return { cert: made.cert, key: made.private };
}

function operatorsPair(certFile: string, keyFile: string): Certificate {
  try {
    return readPair(certFile, keyFile);
  } catch (error) {
    throw new OperatorError(`TLS_CERT_FILE and TLS_KEY_FILE are not a usable PEM pair: ${(error as Error).message}.`);
  }
}

/** What it takes for 128 bits of strength. */
const STRONG_RSA_BITS = 3072;

export async function loadCertificate(settings: Settings): Promise<Certificate> {
  if (!settings.TLS_CERT_FILE || !settings.TLS_KEY_FILE) return selfSigned(settings);
  const pair = operatorsPair(settings.TLS_CERT_FILE, settings.TLS_KEY_FILE);
  const bits = new X509Certificate(pair.cert).publicKey.asymmetricKeyDetails?.modulusLength;
  if (settings.STRICT_ASVS && bits && bits < STRONG_RSA_BITS)
    throw new OperatorError(
      `STRICT_ASVS needs TLS_KEY_FILE on a curve, or with ${STRONG_RSA_BITS} bits of RSA or more.`,
    );
  return pair;
}
