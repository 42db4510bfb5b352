import { randomBytes } from "node:crypto";
import type { Database } from "@/db/pool";
import { instance } from "@/db/schema";
import { createKeyRing, type KeyRing } from "@/server/platform/crypto/key-ring";
import { OperatorError } from "@/server/platform/errors/operator-error";
import { completeEnvFile } from "@/server/platform/settings/env-file";
import type { Settings } from "@/server/platform/settings/load-settings";
import { generatedSecrets as generated } from "@/server/platform/settings/secret-names";
import { createTokenSigner, type TokenSigner } from "./tokens";

export const newSecret = (): string => randomBytes(32).toString("hex");

/** A secret and those that it replaced. Only after `loadSecrets`, which makes the missing ones. */
export function withPrevious(settings: Settings, name: (typeof generated)[number]): [string, ...string[]] {
  return [settings[name] as string, ...settings[`${name}_PREVIOUS`]];
}

export interface Secrets {
  keys: KeyRing;
  tokens: TokenSigner;
  /** The settings with the secrets that their files hold now. The rest take effect only at a start. */
  latestSettings(): Settings;
}

/** So that a flood of forged tokens does not become one of file reads. */
const REREAD_MS = 50;

function followFiles(first: Settings): () => Settings {
  let [latest, readAt] = [first, performance.now()];
  return () => {
    if (performance.now() - readAt < REREAD_MS) return latest;
    try {
      const now = latest.reread();
      if (generated.every((name) => now[name])) latest = now;
    } catch {
      // Somebody may be in the middle of editing the file. What was read before stays good.
    }
    readAt = performance.now();
    return latest;
  };
}

/** Generates the secrets that are missing, and proves that the master key is the one the data was written under. */
export async function loadSecrets(given: Settings, db: Database): Promise<Secrets> {
  const [existing] = await db.select().from(instance);
  if (existing && !given.reread().ENCRYPTION_KEY) {
    throw new OperatorError(
      `ENCRYPTION_KEY is not set, but the database holds data encrypted under key ${existing.keyId}. Put that key back in ${given.ENV_FILE}.`,
    );
  }
  const missing = generated.filter((name) => !given[name]);
  if (missing.length > 0)
    await completeEnvFile(given.ENV_FILE, Object.fromEntries(missing.map((name) => [name, newSecret()])));
  const latestSettings = followFiles(given.reread());

  const [key, ...previous] = withPrevious(latestSettings(), "ENCRYPTION_KEY");
  const keys = createKeyRing(key, previous, () => withPrevious(latestSettings(), "ENCRYPTION_KEY"));
  if (!existing) await db.insert(instance).ignore().values({ id: 1, keyId: keys.currentId, createdAt: new Date() });
  const [recorded] = await db.select().from(instance);
  if (!recorded || !keys.has(recorded.keyId)) {
    throw new OperatorError(
      `ENCRYPTION_KEY is the wrong key: it is key ${keys.currentId}, and the data was encrypted under key ${recorded?.keyId}.`,
    );
  }
  if (recorded.retiringKeyId && !keys.has(recorded.retiringKeyId)) {
    throw new OperatorError(
      `Some data is still under key ${recorded.retiringKeyId}. Put it back in ENCRYPTION_KEY_PREVIOUS, and finish with \`bollard keys rotate\`.`,
    );
  }
  keys.use(recorded.keyId);
  const tokens = await createTokenSigner(given.PUBLIC_URL, () => ({
    access: withPrevious(latestSettings(), "JWT_SECRET"),
    refresh: withPrevious(latestSettings(), "JWT_REFRESH_SECRET"),
  }));
  return { keys, tokens, latestSettings };
}
