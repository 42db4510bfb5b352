import type { Settings } from "@/server/platform/settings/load-settings";
import type { SecretName } from "@/server/platform/settings/secret-names";

/** The command that changes these secrets, if they are in SECRETS_FILE, which Bollard itself cannot write. */
export function secretsCommand(
  { SECRETS_FILE, heldOutside }: Settings,
  verb: "renew" | "set" | "unset",
  ...names: SecretName[]
): string | undefined {
  const there = SECRETS_FILE && names.every((name) => heldOutside[name] === SECRETS_FILE);
  return there ? `\`bollard-secrets ${verb} ${names.join(" ")}\`` : undefined;
}

export const RESTART = "restart each server (`systemctl restart bollard`, or `docker compose up -d --force-recreate`)";
