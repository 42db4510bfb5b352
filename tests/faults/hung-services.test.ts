import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { sql } from "drizzle-orm";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { inTransaction, systemContext } from "@/server/guard/context";
import { prepareClamd } from "../support/clamd";
import { refusal } from "../support/client";
import { createCookieClient } from "../support/cookie-client";
import { addDocument, eventually } from "../support/files";
import { startIdentityProvider } from "../support/identity-provider";
import { startMailbox } from "../support/mailbox";
import { addPerson, atProject, sessionOf } from "../support/people";
import { startRelay } from "../support/relay";
import { freePort, layOutProject } from "../support/scratch";
import { lacksS3, startS3 } from "../support/seaweedfs";
import { startRedis } from "../support/services";
import { startSite } from "../support/site";

// More than the pool has connections, so that any which each request kept would leave none.
const AT_ONCE = 24;

const folder = mkdtempSync(join(tmpdir(), "bollard-hung-"));
let site, admin, documentId, s3, redis, clamd, mailbox, provider, receiver, relays;
let serial = 0;

beforeAll(async () => {
  [s3, redis, clamd, mailbox] = await Promise.all([
    lacksS3 ? undefined : startS3(folder),
    startRedis(),
    prepareClamd(),
    startMailbox(),
  ]);
  await clamd.start();
  receiver = createServer((_, response) => response.end());
  await once(receiver.listen(0, "127.0.0.1"), "listening");
  const providerPort = await freePort();
  relays = {
    store: s3?.relay,
    redis: await startRelay(redis.port),
    scanner: await startRelay(clamd.port),
    mail: await startRelay(mailbox.port),
    webhook: await startRelay(receiver.address().port),
    "sign-on": await startRelay(providerPort),
  };
  const at = (name) => `127.0.0.1:${relays[name].port}`;
  site = await startSite({
    ...s3?.settings,
    REDIS_URL: `redis://${at("redis")}`,
    CLAMD_URL: `tcp://${at("scanner")}`,
    SMTP_URL: mailbox.url.replace(/127.*/, at("mail")),
    ALERT_WEBHOOK_URL: `http://${at("webhook")}`,
    ALERT_WEBHOOK_SECRET: "a".repeat(44),
    OIDC_ISSUER: `http://${at("sign-on")}`,
    OIDC_CLIENT_ID: "bollard",
    OIDC_CLIENT_SECRET: "provider-secret",
  });
  provider = await startIdentityProvider(providerPort, site.url, `http://${at("sign-on")}`);
  admin = await sessionOf(site);
  await layOutProject(admin);
  documentId = await addDocument(admin);
});
afterAll(async () => {
  for (const relay of Object.values(relays)) relay?.thaw();
  await site.stop();
  for (const relay of Object.values(relays)) relay?.stop();
  provider.stop();
  receiver.close();
  await Promise.all([s3?.stop(), redis.kill(), clamd.remove(), mailbox.stop()]);
  rmSync(folder, { recursive: true });
});

const upload = (init) => admin.upload(documentId, `sheet ${++serial}`, { name: `${serial}.txt` }, init);

/** One request that needs the service. */
const loads = {
  // Cancelled, as by users who lose patience: each then has the store remove what it began.
  store: () => upload({ signal: AbortSignal.timeout(500) }),
  scanner: upload,
  redis: () => site.anonymous.from(`192.0.2.${++serial % 250}`).signIn(`guess${serial}`, "wrong"),
  mail: () =>
    admin.mutate("users.create", {
      username: `new${++serial}`,
      name: "New",
      organization: "CON1",
      email: `new${serial}@example.com`,
    }),
  webhook: () => addPerson(site, "CON1", [["Auditor", atProject()]]),
  "sign-on": () => createCookieClient(site).submit("signin/oidc"),
};

async function degraded() {
  site.advance(6);
  const answer = await site.anonymous.fetch("/api/health");
  expect(answer.status).toBe(200);
  return (await answer.json()).degraded ?? [];
}

test("with every service up, nothing is degraded, and the doctor has tried each", async () => {
  await eventually(degraded).toEqual([]);
  const { findings } = await admin.query("doctor.examine");
  expect(findings.map(({ name }) => name)).toEqual(
    expect.arrayContaining([
      "storeFine",
      "scannerFine",
      "redisFine",
      "mailFine",
      "providerFine",
      "databaseFine",
      "filesFine",
    ]),
  );
});

for (const [name, load] of Object.entries(loads)) {
  test.skipIf(name === "store" && lacksS3)(
    `while the ${name} service hangs, sign-in, lists and health answer, and health names it`,
    async () => {
      admin = await sessionOf(site);
      relays[name].freeze();
      onTestFinished(relays[name].thaw);
      const waiting = Promise.allSettled(Array.from({ length: AT_ONCE }, () => load()));
      await sleep(1200);
      // If the waiting requests held the pool, these would get 503.
      await Promise.all([site.signInAsAdmin(), admin.query("documents.list"), addDocument(admin)]);
      // A delivery shows as failed only at its deadline. Ending the connection saves waiting for that.
      if (name === "mail" || name === "webhook") {
        await eventually(() => {
          relays[name].cut();
          return degraded();
        }).toContain(name);
      } else expect(await degraded()).toContain(name);

      relays[name].thaw();
      await waiting;
      // Past the longest wait between two tries of a delivery.
      site.advance(900);
      await eventually(async () => {
        await site.doChores();
        return degraded();
      }).toEqual([]);
    },
  );
}

test("a transaction cannot wait for the store or for Redis", async () => {
  const ctx = systemContext(site.runtime);
  await expect(inTransaction(ctx, async (tx) => tx.storage.size("0".repeat(32)))).rejects.toThrow(
    "must not wait for the store",
  );
  await expect(inTransaction(ctx, async (tx) => tx.limiters.calls.limit("key"))).rejects.toThrow(
    "must not wait for Redis",
  );
});

test("with every connection taken, a request gets 503 and not an endless wait, and the pool recovers", async () => {
  admin = await sessionOf(site);
  let release;
  const released = new Promise((resolve) => {
    release = resolve;
  });
  const holders = Array.from({ length: 16 }, () =>
    site.runtime.db.transaction((db) => db.execute(sql`select 1`).then(() => released)),
  );
  await sleep(200);
  expect(await refusal(admin.query("documents.list")).finally(release)).toMatchObject({
    status: 503,
    reason: "UNAVAILABLE",
  });
  await Promise.all(holders);
  await Promise.all(Array.from({ length: AT_ONCE }, () => admin.query("documents.list")));
});
