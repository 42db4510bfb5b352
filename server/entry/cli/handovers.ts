import type { Handover } from "@/server/platform/crypto/handover";

/** For someone who gave a key that has since been replaced. */
export function tellOfHandovers(handovers: readonly Handover[]): string[] {
  if (handovers.length === 0) return [];
  return [
    ...handovers.map(({ oldKey, newKey, time }) => `Key ${oldKey} handed over to key ${newKey} at ${time}.`),
    "Confirm the newest key with the site by another way, and use it from now on: a thief of an old key could sign a handover too.",
  ];
}
