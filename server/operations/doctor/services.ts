import { randomBytes } from "node:crypto";
import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { serverKind } from "@/db/server-kind";
import { providerFault } from "@/server/features/auth/sso/ask-provider";
import { decryptStored } from "@/server/features/file-store/read-stored";
import { storeFile } from "@/server/features/file-store/store-file";
import type { Payloads } from "@/server/features/outbox/enqueue";
import { deliveryFailures } from "@/server/features/outbox/failures";
import { describeMailFailure } from "@/server/features/outbox/mail-failure";
import { withMailServer } from "@/server/features/outbox/send-mail";
import type { Context } from "@/server/guard/context";
import type { Finding } from "./finding";

const STORE_PATIENCE_MS = 10_000;

/** Stores a file as an upload would, reads it back, and removes it. */
async function storeFault(ctx: Context): Promise<string | undefined> {
  const sample = randomBytes(1000);
  const { isSame, storedName } = await storeFile(ctx, { chunks: Readable.from([sample]) }, async (stored) => ({
    id: "",
    storedName: stored.storedName,
    isSame: sample.equals(await buffer(decryptStored(ctx, stored))),
  }));
  if (!isSame) return "GetObject";
  return (await ctx.storage.size(storedName)) === null ? undefined : "DeleteObject";
}

export async function checkStore(ctx: Context): Promise<Finding[]> {
  const tried = storeFault(ctx).catch((error) => String(error.code ?? error.reason ?? error.name));
  const cause = await Promise.race([tried, sleep(STORE_PATIENCE_MS, "ETIMEDOUT", { ref: false })]);
  if (cause) return [{ name: "storeAway", level: "problem", values: { cause } }];
  const versioned: Finding[] = (await ctx.storage.keepsVersions?.())
    ? [{ name: "bucketVersioned", level: "warning" }]
    : [];
  return [{ name: "storeFine", level: "ok" }, ...versioned];
}

export async function checkDatabase({ db }: Context): Promise<Finding[]> {
  const { version, isGalera, isDurable } = await serverKind(db);
  const found: Finding[] = [];
  if (isGalera) found.push({ name: "databaseGalera", level: "problem" });
  if (!isDurable) found.push({ name: "databaseNotDurable", level: "warning" });
  return found.length > 0 ? found : [{ name: "databaseFine", level: "ok", values: { version } }];
}

export async function checkProvider({ settings: { OIDC_ISSUER } }: Context): Promise<Finding[]> {
  if (!OIDC_ISSUER) return [];
  const cause = await providerFault(OIDC_ISSUER);
  return [
    cause ? { name: "providerAway", level: "problem", values: { cause } } : { name: "providerFine", level: "ok" },
  ];
}

async function undelivered(ctx: Context, kind: keyof Payloads, name: Finding["name"]): Promise<Finding[]> {
  const { cause, waiting, givenUp } = await deliveryFailures(ctx, kind);
  return cause === null ? [] : [{ name, level: "warning", values: { cause, waiting, givenUp } }];
}

export async function checkMail(ctx: Context): Promise<Finding[]> {
  if (!ctx.settings.SMTP_URL) return [];
  const signedIn = await withMailServer(ctx, (transport) => transport.verify()).then(
    (): Finding => ({ name: "mailFine", level: "ok" }),
    (error): Finding => ({
      name: "mailRefused",
      level: "problem",
      values: { cause: describeMailFailure(error).cause },
    }),
  );
  return [signedIn, ...(await undelivered(ctx, "mail-1", "mailUndelivered"))];
}

export const checkWebhook = (ctx: Context): Promise<Finding[]> => undelivered(ctx, "webhook-1", "webhookUndelivered");
