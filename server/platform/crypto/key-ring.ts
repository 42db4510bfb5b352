import { createSecretKey, hkdfSync, type KeyObject } from "node:crypto";
import { KEY_SIZE } from "./aes-gcm";
import { damaged } from "./damage";

const KEY_ID_SIZE = 8;

export type KeyPurpose = "column" | "file-key" | "instance-key" | `hash/${string}`;

export interface KeyRing {
  /** Names the master key that encrypts. It is no secret. */
  readonly currentId: string;
  ids(): string[];
  has(id: string): boolean;
  /** Encrypts under this one from now on. */
  use(id: string): void;
  keyFor(purpose: KeyPurpose, id: string): KeyObject;
}

/** Master keys are 64 hex digits. `lookAgain` is asked for keys that a rotation has made since. */
export function createKeyRing(current: string, previous: string[] = [], lookAgain = (): string[] => []): KeyRing {
  const masters = new Map<string, Buffer>();
  const derived = new Map<string, KeyObject>();
  const learn = (keys: string[]): typeof masters =>
    keys.reduce((all, hex) => all.set(keyIdOf(hex), parseMasterKey(hex)), masters);
  const find = (id: string): Buffer | undefined => masters.get(id) ?? learn(lookAgain()).get(id);
  learn([current, ...previous]);

  const ring = {
    currentId: keyIdOf(current),
    ids: (): string[] => [...learn(lookAgain()).keys()],
    has: (id: string): boolean => find(id) !== undefined,
    use(id: string): void {
      if (!find(id)) throw new Error(`The master key has been changed to key ${id}, which this process was not given`);
      ring.currentId = id;
    },
    keyFor(purpose: KeyPurpose, id: string): KeyObject {
      const master = find(id);
      if (!master) throw damaged(`The data was encrypted under key ${id}, which is not configured`);
      const name = `${id}/${purpose}`;
      const key = derived.get(name) ?? createSecretKey(derive(master, purpose, KEY_SIZE));
      derived.set(name, key);
      return key;
    },
  };
  return ring;
}

function parseMasterKey(hex: string): Buffer {
  // Buffer.from stops silently at the first bad digit, which would leave a short key.
  if (!/^[0-9a-f]{64}$/i.test(hex)) throw new Error("An encryption key must be 64 hex digits");
  return Buffer.from(hex, "hex");
}

export function keyIdOf(hex: string): string {
  return derive(parseMasterKey(hex), "key-id", KEY_ID_SIZE).toString("hex");
}

function derive(master: Buffer, purpose: KeyPurpose | "key-id", size: number): Buffer {
  return Buffer.from(hkdfSync("sha256", master, "", `bollard/v1/${purpose}`, size));
}
