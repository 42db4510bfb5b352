import { Readable } from "node:stream";
import { and, eq, inArray, not, or } from "drizzle-orm";
import { files, users } from "@/db/schema";
import { isAdministrative } from "@/domain/permissions";
import { scopeName } from "@/domain/scope";
import { listGrants } from "@/server/features/access/grants/list-grants";
import { heldByArchived, heldByOutsider } from "@/server/features/access/grants/outsiders";
import { lastVerification } from "@/server/features/audit/proof/status";
import { scanStream } from "@/server/features/documents/files/scan/clamd";
import { hasFactor } from "@/server/guard/caller/factors";
import type { ActorContext, Context } from "@/server/guard/context";
import { loadGrants, unexpired } from "@/server/guard/reach/load-grants";
import { daysBetween, type Finding } from "./finding";

export async function checkAuditLog(ctx: Context): Promise<Finding[]> {
  const last = await lastVerification(ctx);
  if (last?.ok === false) return [{ name: "auditBroken", level: "problem" }];
  return [
    last && daysBetween(last.time, ctx.now()) < 2
      ? { name: "auditIntact", level: "ok" }
      : { name: "auditUnverified", level: "warning" },
  ];
}

export async function checkAdministrators(ctx: Context): Promise<Finding[]> {
  const ids = (await loadGrants(ctx.db, unexpired(ctx.now())))
    .filter(({ permissions }) => isAdministrative(permissions))
    .map(({ userId }) => userId);
  const bare = await ctx.db
    .select({ username: users.username })
    .from(users)
    .where(and(inArray(users.id, ids), eq(users.active, true), not(hasFactor)))
    .orderBy(users.username);
  const values = {
    count: bare.length,
    names: bare
      .slice(0, 10)
      .map(({ username }) => username)
      .join(", "),
  };
  return [
    bare.length > 0
      ? { name: "administratorsBare", level: "warning", values }
      : { name: "administratorsProtected", level: "ok" },
  ];
}

export async function checkScanner(ctx: Context): Promise<Finding[]> {
  const { CLAMD_URL: clamd } = ctx.settings;
  const count = await ctx.db.$count(files, eq(files.scanState, "held"));
  const held: Finding[] = count > 0 ? [{ name: "filesHeld", level: "warning", values: { count } }] : [];
  if (!clamd) return [{ name: "noScanner", level: "warning" }, ...held];
  const { state } = await scanStream(
    clamd,
    Readable.from([Buffer.from("A harmless line.")]),
    AbortSignal.timeout(5000),
  );
  return [
    state === "clean" ? { name: "scannerFine", level: "ok" } : { name: "scannerAway", level: "problem" },
    ...held,
  ];
}

export async function checkRedis({ sharedCounters }: Context): Promise<Finding[]> {
  if (!sharedCounters) return [];
  return [
    (await sharedCounters.answers()) ? { name: "redisFine", level: "ok" } : { name: "redisAway", level: "problem" },
  ];
}

export async function checkLeavers(ctx: ActorContext): Promise<Finding[]> {
  const held = await listGrants(ctx, [or(heldByOutsider, heldByArchived), eq(users.active, true)]);
  const names = held.slice(0, 10).map(({ username, scope }) => `${username} (${scopeName(scope)})`);
  return [
    held.length > 0
      ? { name: "outsidersHoldGrants", level: "warning", values: { count: held.length, names: names.join(", ") } }
      : { name: "noOutsiders", level: "ok" },
  ];
}
