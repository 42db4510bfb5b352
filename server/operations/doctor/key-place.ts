import { existsSync, readFileSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import type { Context } from "@/server/guard/context";
import { readEnvFile } from "@/server/platform/settings/env-file";
import { isInMemory, sharesDisk } from "./disks";
import type { Finding } from "./finding";

/** Without a TPM, systemd encrypts a credential under a key in this folder. */
const HOST_KEY_FOLDER = "/var/lib/systemd";

/** A credential begins with the id of what it is bound to. These need the TPM, alone or with the host's key. */
const BOUND_TO_TPM = [
  "0c7cc07b117645919c4b0bea08bc20fe",
  "faf7eb9341e3412ca1a436f95a29362f",
  "93a894094874449090caf2fc93cab553",
  "af4950a849134eb1a73846304ff30c05",
];
const BOUND_TO_HOST = "5a1c6a86df9d4096b1d5a65e0862f19a";

function judgeCredential(path: string, data: string[]): Finding {
  const boundTo = Buffer.from(readFileSync(path, "ascii"), "base64").toString("hex", 0, 16);
  if (BOUND_TO_TPM.includes(boundTo)) return { name: "keyInTpm", level: "ok", values: { path } };
  if (boundTo !== BOUND_TO_HOST) return { name: "keyBindingUnknown", level: "warning", values: { path } };
  return sharesDisk(HOST_KEY_FOLDER, data)
    ? { name: "hostKeyBesideData", level: "warning", values: { path } }
    : { name: "hostKeyApart", level: "ok", values: { path } };
}

function judgeFile(path: string, data: string[], envFile: string): Finding {
  const values = { path };
  // A decrypted credential is always in memory. What matters is the file that it came from.
  const credential = join(dirname(envFile), `${basename(path)}.cred`);
  if (isInMemory(path) && existsSync(credential)) return judgeCredential(credential, data);
  if (sharesDisk(path, data)) return { name: "keyBesideData", level: "warning", values };
  return { name: isInMemory(path) ? "keyInMemory" : "keyApart", level: "ok", values };
}

export async function checkKeyPlace({ settings }: Pick<Context, "settings">): Promise<Finding[]> {
  const { heldOutside, ENV_FILE, DATA_DIR, FILES_DIR } = settings;
  const path = heldOutside.ENCRYPTION_KEY ?? ENV_FILE;
  const found: Finding[] = [];
  if (existsSync(path)) {
    found.push(judgeFile(path, [DATA_DIR, FILES_DIR], ENV_FILE));
    if (statSync(path).mode & 0o004) found.push({ name: "keyReadable", level: "problem", values: { path } });
  } else found.push({ name: "keyInEnvironment", level: "ok" });
  const { ENCRYPTION_KEY, ENCRYPTION_KEY_PREVIOUS } = readEnvFile(ENV_FILE);
  if (path !== ENV_FILE && (ENCRYPTION_KEY || ENCRYPTION_KEY_PREVIOUS))
    found.push({ name: "keyLeftBehind", level: "warning", values: { path: ENV_FILE } });
  return found;
}
