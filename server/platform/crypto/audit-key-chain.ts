import type { AuditKeys } from "./audit-keys";
import { type Handover, publicKeyAt } from "./handover";

/** A transaction that tagged its record just before a handover may take this long to commit. */
const OLD_TAGS_MS = 3_600_000;

/** Every key that the log has had. As `AuditKeys`, it is the newest. */
export interface AuditKeyChain extends AuditKeys {
  /** Never changes, and so stands for the instance. */
  first: AuditKeys;
  /** Oldest first. */
  handovers: readonly Handover[];
  /** The keys that sign this seal. */
  at(sequence: number): AuditKeys;
  /**
   * An old key's tags are good until a seal is made well after its handover. It goes by that seal and not by the
   * clock, so that what a crash left waiting is still sealed, however late the next start.
   */
  hasTagged(text: string, tag: string, lastSealedAt: string | undefined): boolean;
  /** Does nothing unless the handover is from the newest key. The caller has checked its signatures. */
  extend(handover: Handover, next: AuditKeys): void;
}

export function createAuditKeyChain(first: AuditKeys): AuditKeyChain {
  const byPublicKey = new Map([[first.publicKey, first]]);
  const named = (publicKey: string): AuditKeys => byPublicKey.get(publicKey) as AuditKeys;
  const chain: AuditKeyChain = {
    ...first,
    first,
    handovers: [],
    at: (sequence) => named(publicKeyAt(chain.handovers, chain.publicKey, sequence)),
    hasTagged: (text, tag, lastSealedAt) =>
      chain.tag(text) === tag ||
      chain.handovers.some(
        ({ oldKey, time }) =>
          Date.parse(lastSealedAt ?? time) - Date.parse(time) < OLD_TAGS_MS && named(oldKey).tag(text) === tag,
      ),
    extend(handover, next) {
      if (handover.oldKey !== chain.publicKey || handover.newKey !== next.publicKey) return;
      byPublicKey.set(next.publicKey, next);
      Object.assign(chain, next, { handovers: [...chain.handovers, handover] });
    },
  };
  return chain;
}
