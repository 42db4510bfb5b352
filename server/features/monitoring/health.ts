import { setTimeout as sleep } from "node:timers/promises";
import { sql } from "drizzle-orm";
import { providerFault } from "@/server/features/auth/sso/ask-provider";
import { isAnswering } from "@/server/features/documents/files/scan/clamd";
import { failingNow } from "@/server/features/outbox/failures";
import type { Context } from "@/server/guard/context";
import { AppError } from "@/server/platform/errors/app-error";
import type { Settings } from "@/server/platform/settings/load-settings";
import { newStoredName } from "@/server/platform/storage/storage";

/** A service that takes longer counts as degraded, so that health itself never hangs with it. */
const PATIENCE_MS = 1200;
/** Anybody may ask for health, and must not be able to have Bollard hammer another's service. */
const FRESH_MS = 5000;

/** Each says whether its service works, or gives nothing where there is none. */
const probes: Record<string, (ctx: Context) => Promise<boolean> | undefined> = {
  store: ({ storage }) => storage.size(newStoredName()).then(() => true),
  scanner: ({ settings: { CLAMD_URL } }) => CLAMD_URL && isAnswering(CLAMD_URL, AbortSignal.timeout(FRESH_MS)),
  redis: ({ sharedCounters }) => sharedCounters?.answers(),
  "sign-on": ({ settings: { OIDC_ISSUER } }) =>
    OIDC_ISSUER ? providerFault(OIDC_ISSUER).then((fault) => !fault) : undefined,
  mail: async (ctx) => (await failingNow(ctx, "mail-1")).waiting === 0,
  webhook: async (ctx) => (await failingNow(ctx, "webhook-1")).waiting === 0,
};

interface Probing {
  works: Promise<boolean>;
  /** Unset while the probe is under way, so that a hung one is never joined by a second. */
  endedAt?: number;
}

const latest = new WeakMap<Settings, Map<string, Probing>>();

function probe(ctx: Context, name: string): Promise<boolean> {
  const known = latest.get(ctx.settings) ?? new Map<string, Probing>();
  latest.set(ctx.settings, known);
  const last = known.get(name);
  if (last && (last.endedAt === undefined || Math.abs(ctx.now().getTime() - last.endedAt) < FRESH_MS))
    return last.works;
  const answer = (probes[name]?.(ctx) ?? Promise.resolve(true)).catch(() => false);
  const next: Probing = { works: Promise.race([answer, sleep(PATIENCE_MS, false, { ref: false })]) };
  void answer.then(() => Object.assign(next, { endedAt: ctx.now().getTime() }));
  known.set(name, next);
  return next.works;
}

/** Only the database decides between 200 and 503: without any other service, people still sign in and find documents. */
export async function checkHealth(ctx: Context): Promise<Response> {
  await ctx.db.execute(sql`select 1`).catch(() => {
    throw new AppError("UNAVAILABLE", { retryAfter: 2 });
  });
  const names = Object.keys(probes);
  const working = await Promise.all(names.map((name) => probe(ctx, name)));
  const degraded = names.filter((_, index) => !working[index]);
  return Response.json({ status: "ok", ...(degraded.length > 0 && { degraded }) });
}
