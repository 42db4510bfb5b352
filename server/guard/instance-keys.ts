import { randomBytes } from "node:crypto";
import { eq } from "drizzle-orm";
import { instanceKeys } from "@/db/schema";
import { KEY_SIZE } from "@/server/platform/crypto/aes-gcm";
import { openEnvelope, sealEnvelope } from "@/server/platform/crypto/envelope";
import type { KeyRing } from "@/server/platform/crypto/key-ring";
import type { Runtime } from "./runtime";

const names = ["search-index", "audit-signing"] as const;

export type InstanceKeyName = (typeof names)[number] | "row-digests" | `audit-signing-${string}`;

const placeOf = (name: string): { column: string; rowId: string } => ({ column: "instance_keys.wrapped", rowId: name });

/** At every start. Of two processes that both make a key, the first one's stays. */
export async function createInstanceKeys({ db, keys }: Pick<Runtime, "db" | "keys">): Promise<void> {
  const fresh = names.map((name) => ({
    name,
    wrapped: sealEnvelope(keys, "instance-key", placeOf(name), randomBytes(KEY_SIZE)),
  }));
  await db.insert(instanceKeys).ignore().values(fresh);
}

export async function addInstanceKey(
  { db, keys }: Pick<Runtime, "db" | "keys">,
  name: InstanceKeyName,
  key: Buffer,
): Promise<void> {
  await db.insert(instanceKeys).values({ name, wrapped: sealEnvelope(keys, "instance-key", placeOf(name), key) });
}

const opened = new WeakMap<KeyRing, Map<InstanceKeyName, Buffer>>();

/** A key that must outlive a change of the master key, and so is wrapped by it instead of derived from it. */
export async function instanceKey({ db, keys }: Pick<Runtime, "db" | "keys">, name: InstanceKeyName): Promise<Buffer> {
  const cache = opened.get(keys) ?? new Map<InstanceKeyName, Buffer>();
  opened.set(keys, cache);
  const cached = cache.get(name);
  if (cached) return cached;
  const [row] = await db.select().from(instanceKeys).where(eq(instanceKeys.name, name));
  const key = openEnvelope(keys, "instance-key", placeOf(name), row?.wrapped ?? "");
  cache.set(name, key);
  return key;
}
