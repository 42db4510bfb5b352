// How one audit key gives way to the next, as docs/security/audit-format.md describes it. Checking needs no secret.
import { z } from "zod";
import { type AuditKeys, isSignedBy, publicKeyText } from "./audit-keys";

const HANDOVER_FORMAT = "bollard-audit-handover/1";

export const handover = z.object({
  format: z.literal(HANDOVER_FORMAT),
  /** The first seal that the new key signs. */
  sequence: z.int().min(1),
  time: z.iso.datetime(),
  oldKey: publicKeyText,
  newKey: publicKeyText,
  oldSignature: z.string(),
  newSignature: z.string(),
});

export type Handover = z.output<typeof handover>;

function signedText({ format, sequence, time, oldKey, newKey }: Omit<Handover, `${string}Signature`>): string {
  return [format, sequence, time, oldKey, newKey].join("\n");
}

export function signHandover(old: AuditKeys, next: AuditKeys, sequence: number, time: string): Handover {
  const terms = { format: HANDOVER_FORMAT, sequence, time, oldKey: old.publicKey, newKey: next.publicKey } as const;
  return { ...terms, oldSignature: old.sign(signedText(terms)), newSignature: next.sign(signedText(terms)) };
}

export function isSignedByBoth(given: Handover): boolean {
  const text = signedText(given);
  return isSignedBy(given.oldKey, text, given.oldSignature) && isSignedBy(given.newKey, text, given.newSignature);
}

/** Whether they lead, without a break, from one key to the next, and `trusted` is one of those keys. */
export function passThrough(handovers: readonly Handover[], trusted: string): boolean {
  return (
    handovers.some(({ oldKey, newKey }) => oldKey === trusted || newKey === trusted) &&
    handovers.every(
      (each, index) => each.oldKey === (handovers[index - 1]?.newKey ?? each.oldKey) && isSignedByBoth(each),
    )
  );
}

/** The handovers by which `trusted` gave way to the last key. None if it is the last. */
export function handoversSince(handovers: readonly Handover[], trusted: string): Handover[] {
  const first = handovers.findIndex(({ oldKey }) => oldKey === trusted);
  return first < 0 ? [] : handovers.slice(first);
}

/** The key that signs this seal, in a log whose key is now `latest`. */
export function publicKeyAt(handovers: readonly Handover[], latest: string, sequence: number): string {
  return handovers.find((each) => sequence < each.sequence)?.oldKey ?? latest;
}
