import { eq } from "drizzle-orm";
import { auditLogs } from "@/db/schema";
import { type InstanceKeyName, instanceKey } from "@/server/guard/instance-keys";
import type { Runtime } from "@/server/guard/runtime";
import { type AuditKeyChain, createAuditKeyChain } from "@/server/platform/crypto/audit-key-chain";
import { createAuditKeys } from "@/server/platform/crypto/audit-keys";
import { isDamaged } from "@/server/platform/crypto/damage";
import { handover, isSignedByBoth } from "@/server/platform/crypto/handover";

/** As much of the public key as the column holds. */
export const nameOfLaterKey = (publicKey: string): InstanceKeyName => `audit-signing-${publicKey.slice(0, 18)}`;

/**
 * Takes up the keys that the log has been handed over to. Call it after reading the seals or tags that are to be judged.
 * A key counts only if the one before it signed for it and its secret opens under the master key, so neither a stolen
 * old key nor the database's root account can bring one in.
 */
export async function followAuditKeys(runtime: Pick<Runtime, "db" | "keys" | "auditKeys">): Promise<void> {
  const records = await runtime.db
    .select({ details: auditLogs.details })
    .from(auditLogs, { forceIndex: "audit_action" })
    .where(eq(auditLogs.action, "AUDIT_KEY_REPLACED"))
    .orderBy(auditLogs.id);
  for (const { details } of records) {
    if (details.oldKey !== runtime.auditKeys.publicKey) continue;
    const { data } = handover.safeParse(details);
    if (!data || !isSignedByBoth(data)) continue;
    try {
      runtime.auditKeys.extend(data, createAuditKeys(await instanceKey(runtime, nameOfLaterKey(data.newKey))));
    } catch (error) {
      // Verification reports the record if it is forged, and the later seals if their key is lost.
      if (!isDamaged(error)) throw error;
    }
  }
}

export async function openAuditKeys({ db, keys }: Pick<Runtime, "db" | "keys">): Promise<AuditKeyChain> {
  const auditKeys = createAuditKeyChain(createAuditKeys(await instanceKey({ db, keys }, "audit-signing")));
  await followAuditKeys({ db, keys, auditKeys });
  return auditKeys;
}
