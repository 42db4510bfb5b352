import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { readdir } from "node:fs/promises";
import { basename, join, relative } from "node:path";
import { compactVerify, decodeJwt, errors } from "jose";
import { type Handover, handoversSince, passThrough } from "@/server/platform/crypto/handover";
import { type Receipt, receipt } from "./format";

export type Verified = { ok: true; receipt: Receipt; handovers: Handover[] } | { ok: false; cause: string };

/** They are read before the receipt's signature is checked, and vouch for themselves. */
function handoversFrom(trusted: string, jws: string): Handover[] {
  try {
    const handovers = receipt.shape.handovers.parse(decodeJwt(jws).handovers);
    return passThrough(handovers, trusted) ? handoversSince(handovers, trusted) : [];
  } catch {
    return [];
  }
}

/** `trusted` signed it, or handed over to the key that did. Never an earlier key, which may have been stolen. */
export async function verifyReceipt(text: string, trusted: string): Promise<Verified> {
  // A mail program may have broken the one long line.
  const jws = text.replace(/\s/g, "");
  const handovers = handoversFrom(trusted, jws);
  let payload: unknown;
  try {
    const signed = await compactVerify(
      jws,
      { kty: "OKP", crv: "Ed25519", x: handovers.at(-1)?.newKey ?? trusted },
      { algorithms: ["EdDSA"] },
    );
    payload = JSON.parse(Buffer.from(signed.payload).toString());
  } catch (error) {
    const isForged = error instanceof errors.JWSSignatureVerificationFailed;
    return {
      ok: false,
      cause: isForged ? "The receipt was changed, or signed with another key" : "The file is not a receipt",
    };
  }
  const { data } = receipt.safeParse(payload);
  return data
    ? { ok: true, receipt: data, handovers }
    : { ok: false, cause: "The signature holds, but this version of Bollard does not know the receipt's format" };
}

export interface FileVerdict {
  number: string;
  name: string;
  status: "matches" | "differs" | "missing";
  /** In the folder. */
  path: string | null;
}

async function digestOf(path: string): Promise<string> {
  const hash = createHash("sha256");
  for await (const chunk of createReadStream(path)) hash.update(chunk);
  return hash.digest("hex");
}

/** A file matches by its bytes, wherever it lies in the folder and whatever it is called by now. */
export async function compareFiles({ items }: Receipt, folder: string): Promise<FileVerdict[]> {
  const found: { path: string; sha256: string }[] = [];
  for (const entry of await readdir(folder, { recursive: true, withFileTypes: true })) {
    const path = join(entry.parentPath, entry.name);
    if (entry.isFile()) found.push({ path: relative(folder, path), sha256: await digestOf(path) });
  }
  const sent = new Set(items.flatMap(({ files }) => files.map(({ sha256 }) => sha256)));
  return items.flatMap(({ number, files }) =>
    files.map(({ name, sha256 }): FileVerdict => {
      const same = found.find((file) => file.sha256 === sha256);
      const namesake = found.find((file) => !sent.has(file.sha256) && basename(file.path).normalize() === name);
      return {
        number,
        name,
        status: same ? "matches" : namesake ? "differs" : "missing",
        path: (same ?? namesake)?.path ?? null,
      };
    }),
  );
}
