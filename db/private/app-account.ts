import { randomBytes } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import type { Connection } from "mysql2/promise";
import { z } from "zod";
import { OperatorError } from "@/server/platform/errors/operator-error";
import { renameDurably } from "@/server/platform/system/durable-rename";
import type { Layout } from "./layout";

export const APP_USER = "bollard_app";

const savedAccount = z.object({ version: z.literal(1), password: z.string().min(1) });

/** The app account's password, generated on first use. */
export async function loadAppPassword(layout: Layout): Promise<string> {
  if (!existsSync(layout.accountFile)) await saveAppPassword(layout, randomBytes(32).toString("base64url"));
  return readAppPassword(layout);
}

export async function saveAppPassword({ accountFile }: Layout, password: string): Promise<void> {
  const account: z.infer<typeof savedAccount> = { version: 1, password };
  await writeFile(`${accountFile}.new`, `${JSON.stringify(account)}\n`, { mode: 0o600 });
  await renameDurably(`${accountFile}.new`, accountFile);
}

export function readAppPassword({ accountFile }: Layout): string {
  try {
    return savedAccount.parse(JSON.parse(readFileSync(accountFile, "utf8"))).password;
  } catch {
    throw new OperatorError(`${accountFile} is damaged or from a newer Bollard: delete it, and a new one is made.`);
  }
}

/** Creates the database and the app's account, without privileges. An existing account keeps those it was granted. */
export async function provision(admin: Connection, appPassword: string): Promise<void> {
  await admin.query("CREATE DATABASE IF NOT EXISTS bollard CHARACTER SET utf8mb4 COLLATE utf8mb4_uca1400_as_ci");
  await admin.query("CREATE USER IF NOT EXISTS ?@localhost IDENTIFIED BY ?", [APP_USER, appPassword]);
  await admin.query("ALTER USER ?@localhost IDENTIFIED BY ?", [APP_USER, appPassword]);
}
