import { X509Certificate } from "node:crypto";
import { readFileSync } from "node:fs";
import tls from "node:tls";
import { OperatorError } from "@/server/platform/errors/operator-error";

const { createSecureContext } = tls;

/**
 * Does for NODE_EXTRA_CA_CERTS in ENV_FILE what Node does for it in the environment, which it reads only as it starts:
 * every connection that names no authority of its own also trusts these. Node 20 has no function for that.
 */
export function trustAuthority(path: string): void {
  let certificates: string[];
  try {
    certificates = readFileSync(path, "utf8").match(/-----BEGIN CERTIFICATE-----.*?-----END CERTIFICATE-----/gs) ?? [
      "",
    ];
    for (const each of certificates) new X509Certificate(each);
  } catch (error) {
    const { syscall, code } = error as NodeJS.ErrnoException;
    throw new OperatorError(
      `Cannot read NODE_EXTRA_CA_CERTS ${path}: ${syscall ? code : "it holds no certificate in PEM"}.`,
    );
  }
  tls.createSecureContext = (options): tls.SecureContext => {
    const made = createSecureContext(options);
    if (!options?.ca) made.context.addCACert(certificates.join("\n"));
    return made;
  };
}
