import { z } from "zod";
import { digest } from "@/server/guard/record/record-hash";
import { isSignedBy, publicKeyText } from "@/server/platform/crypto/audit-keys";

export const SEAL_FORMAT = 1;
const CHECKPOINT_FORMAT = "bollard-audit-checkpoint/1";
/** Version 2 is of a log whose key has been replaced, and adds the handovers. */
export const EXPORT_FORMATS = ["bollard-audit-export/1", "bollard-audit-export/2"] as const;

export interface Seal {
  sequence: number;
  /** How many records this seal and all before it hold. */
  records: number;
  time: string;
  /** `ID:HASH` for each record, with a space between. */
  entries: string;
  hash: string;
  signature: string;
}

export type Entry = [id: number, hash: string];

export const writeEntries = (entries: readonly Entry[]): string => entries.map((entry) => entry.join(":")).join(" ");

export function readEntries(entries: string): Entry[] {
  return entries.split(" ").map((entry) => [Number.parseInt(entry, 10) || 0, entry.slice(entry.indexOf(":") + 1)]);
}

/** With the signature in the link, one signature that holds vouches for all before it. */
export function linkTo(previous: Pick<Seal, "hash" | "signature"> | undefined): string {
  return previous ? `${previous.hash} ${previous.signature}` : "";
}

/** In place of a link to a seal that is not genuine, which would put our signature to it. */
export const AFTER_A_FORGERY = "forged";

export function sealHash(seal: Omit<Seal, "hash" | "signature">, previous: string): string {
  return digest(["bollard-audit-seal/1", seal.sequence, seal.records, seal.time, previous, seal.entries].join("\n"));
}

export const checkpoint = z.object({
  format: z.literal(CHECKPOINT_FORMAT),
  sequence: z.int().min(1),
  records: z.int(),
  time: z.string(),
  hash: z.string(),
  signature: z.string(),
  publicKey: publicKeyText,
});

export type Checkpoint = z.output<typeof checkpoint>;

export function signedText({ sequence, records, time, hash }: Omit<Seal, "entries" | "signature">): string {
  return [CHECKPOINT_FORMAT, sequence, records, time, hash].join("\n");
}

export function isGenuine(seal: Omit<Seal, "entries">, publicKey: string): boolean {
  return isSignedBy(publicKey, signedText(seal), seal.signature);
}

export function checkpointOf({ sequence, records, time, hash, signature }: Seal, publicKey: string): Checkpoint {
  return { format: CHECKPOINT_FORMAT, sequence, records, time, hash, signature, publicKey };
}
