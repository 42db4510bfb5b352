import { mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { makeCertificate } from "./services";

/** Hard to guess by the estimate, so only the list can refuse it. */
export const LISTED_PASSWORD = "Gull-Trestle-Vermilion";

/** STRICT_ASVS with all that it needs, in a folder for the caller to remove. No scanner listens, so uploads are held. */
export async function strictSettings() {
  const folder = mkdtempSync(join(tmpdir(), "bollard-strict-"));
  // Where the tests' client looks for the certificate to trust.
  const { cert, key } = await makeCertificate(join(folder, "data/tls"));
  writeFileSync(join(folder, "list.txt"), `\ufeff${LISTED_PASSWORD}\r\nanother\r\n`);
  const settings = {
    STRICT_ASVS: "true",
    DATA_DIR: join(folder, "data"),
    TLS_CERT_FILE: cert,
    TLS_KEY_FILE: key,
    CLAMD_URL: join(folder, "clamd.sock"),
    PASSWORD_BANNED_WORDS: "Harbourco",
    PASSWORD_LIST_FILE: join(folder, "list.txt"),
    ACCEPTED_FILE_TYPES: "",
  };
  return { folder, settings };
}
