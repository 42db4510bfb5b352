import { and, desc, eq, gt, inArray, isNull, lte, type SQL, sql } from "drizzle-orm";
import { auditLogs, grants, roles, users } from "@/db/schema";
import type { Rule } from "@/domain/alert-rules";
import type { AuditAction } from "@/domain/audit/actions";
import { isAdministrative } from "@/domain/permissions";
import { EVERYWHERE, organizationPlace, type Place } from "@/domain/place";
import type { Context } from "@/server/guard/context";
import { addressGroup } from "@/server/platform/http/client-address";
import type { Settings } from "@/server/platform/settings/load-settings";

export type StoredRecord = typeof auditLogs.$inferSelect;

export interface RuleDefinition {
  /** The actions that make the rule look. */
  on: AuditAction[];
  /** Records with one subject share an alert. Undefined if the rule does not apply to this one. */
  subject(record: StoredRecord): string | undefined;
  /** For a rule that everyday work sets looking: those of these subjects that could be in breach, by one query for all. */
  suspects?(ctx: Context, subjects: string[], since: Date): Promise<(string | null)[]>;
  /** The ids of the records that prove a breach, newest first; none if there is no breach. */
  evidence(ctx: Context, record: StoredRecord, since: Date): Promise<number[]>;
  /** Whom it is about, and whose auditors see it. */
  about(ctx: Context, record: StoredRecord): Promise<{ username: string | null; place: Place }>;
}

const MOST_READ = 20_000;
/** A preview hands over the same bytes. */
const READING: AuditAction[] = ["FILE_DOWNLOADED", "FILE_PREVIEWED"];
/** Snippets are short, but searches that follow each other can read a file through. */
const SEARCHES_PER_DOWNLOAD = 10;

type Brief = Pick<StoredRecord, "id" | "username" | "entityId" | "ipAddress"> & { nameDigest: string | null };

function recent(
  ctx: Context,
  actions: AuditAction[],
  where: SQL | undefined,
  since: Date,
  until: Date,
): Promise<Brief[]> {
  const { id, username, entityId, ipAddress, time } = auditLogs;
  return ctx.db
    .select({ id, username, entityId, ipAddress, nameDigest })
    .from(auditLogs)
    .where(and(inArray(auditLogs.action, actions), where, gt(time, since), lte(time, until)))
    .orderBy(desc(time), desc(id))
    .limit(MOST_READ);
}

const nameDigest = sql<string | null>`json_value(${auditLogs.details}, '$.nameDigest')`;

function sameAccount({ username, details }: StoredRecord): SQL | undefined {
  return username
    ? eq(auditLogs.username, username)
    : and(isNull(auditLogs.username), eq(nameDigest, String(details.nameDigest)));
}

/** One record for each distinct key, if there are as many as the setting says. */
function atLeast(threshold: number, records: Brief[], keyOf: (record: Brief) => unknown = ({ id }) => id): number[] {
  const distinct = new Map(records.toReversed().map((record) => [keyOf(record), record.id]));
  return distinct.size >= threshold ? [...distinct.values()].sort((a, b) => b - a) : [];
}

const itself: RuleDefinition["evidence"] = async (_, { id }) => [id];
const account: RuleDefinition["subject"] = ({ username, details }) => username ?? `unknown ${details.nameDigest ?? ""}`;
const theSite: RuleDefinition["about"] = async () => ({ username: null, place: EVERYWHERE });

const itsUser: RuleDefinition["about"] = async (ctx, { userId, username }) => {
  const [user] = await ctx.db
    .select()
    .from(users)
    .where(eq(users.id, userId ?? ""));
  return { username, place: organizationPlace(user?.organizationId ?? null) };
};

/** What is new in the record of a grant (`username`, `role`), or of a role's edit (`name`). */
const granted = ({ details }: StoredRecord): { username?: string; role?: string; name?: string } =>
  details.new as object;

/** Adding such a permission to a role grants it to all who hold the role. */
function widensRole({ details }: StoredRecord): boolean {
  const { old, new: next } = details as Record<"old" | "new", { permissions: string[] }>;
  return isAdministrative(next.permissions.filter((name) => !old.permissions.includes(name)));
}

export const rules: Record<Rule, RuleDefinition> = {
  guessing: {
    on: ["LOGIN_FAILED"],
    subject: account,
    evidence: async (ctx, record, since) =>
      atLeast(
        ctx.settings.ALERT_FAILURES_PER_ACCOUNT,
        await recent(ctx, ["LOGIN_FAILED"], sameAccount(record), since, record.time),
      ),
    about: itsUser,
  },
  spraying: {
    on: ["LOGIN_FAILED"],
    subject: ({ ipAddress }) => (ipAddress ? addressGroup(ipAddress) : undefined),
    async evidence(ctx, { ipAddress: address, time }, since) {
      const group = addressGroup(address ?? "");
      // An IPv6 subscriber has many addresses, which no index holds together.
      const failures = await recent(
        ctx,
        ["LOGIN_FAILED"],
        group === address ? eq(auditLogs.ipAddress, group) : undefined,
        since,
        time,
      );
      const fromGroup = failures.filter(({ ipAddress }) => ipAddress && addressGroup(ipAddress) === group);
      return atLeast(ctx.settings.ALERT_ACCOUNTS_PER_ADDRESS, fromGroup, (each) => each.username ?? each.nameDigest);
    },
    about: theSite,
  },
  "success-after-failures": {
    on: ["LOGIN_SUCCESS"],
    subject: account,
    async evidence(ctx, record, since) {
      const failures = await recent(ctx, ["LOGIN_FAILED"], sameAccount(record), since, record.time);
      const many = atLeast(ctx.settings.ALERT_FAILURES_BEFORE_SUCCESS, failures);
      return many.length > 0 ? [record.id, ...many] : [];
    },
    about: itsUser,
  },
  "token-reuse": { on: ["TOKEN_REUSED"], subject: account, evidence: itself, about: itsUser },
  "mass-download": {
    on: [...READING, "SNIPPETS_SHOWN"],
    subject: ({ username }) => username ?? undefined,
    async suspects(ctx, subjects, since) {
      const { username, action, time } = auditLogs;
      const busy = await ctx.db
        .select({ username })
        .from(auditLogs)
        .where(and(inArray(username, subjects), inArray(action, [...READING, "SNIPPETS_SHOWN"]), gt(time, since)))
        .groupBy(username)
        .having(sql`count(*) >= ${ctx.settings.ALERT_DOWNLOADS_PER_USER}`);
      return busy.map((row) => row.username);
    },
    async evidence(ctx, record, since) {
      const downloads = await recent(ctx, READING, sameAccount(record), since, record.time);
      const searches = await recent(ctx, ["SNIPPETS_SHOWN"], sameAccount(record), since, record.time);
      const asDownloads = searches.filter((_, index) => (index + 1) % SEARCHES_PER_DOWNLOAD === 0);
      return atLeast(
        ctx.settings.ALERT_DOWNLOADS_PER_USER,
        [...downloads, ...asDownloads],
        ({ entityId, id }) => entityId ?? id,
      );
    },
    about: itsUser,
  },
  "privileged-grant": {
    on: ["ACCESS_GRANTED", "ROLE_UPDATED"],
    subject(record) {
      if (record.action === "ROLE_UPDATED") return widensRole(record) ? `edit ${record.id}` : undefined;
      // The first administrator's own grant comes from nobody, and is no news.
      return record.details.first ? undefined : String(record.entityId);
    },
    async evidence(ctx, record) {
      const { role: given, name: edited } = granted(record);
      const [role] = await ctx.db
        .select()
        .from(roles)
        .where(eq(roles.name, given ?? edited ?? ""));
      if (!role) return [record.id];
      const matters = given
        ? isAdministrative(role.permissions)
        : await ctx.db.$count(grants, eq(grants.roleId, role.id));
      return matters ? [record.id] : [];
    },
    about: async (_, record) => ({ username: granted(record).username ?? null, place: record }),
  },
  virus: { on: ["VIRUS_FOUND"], subject: ({ username }) => username ?? "", evidence: itself, about: itsUser },
  "verification-failed": { on: ["AUDIT_VERIFICATION_FAILED"], subject: () => "", evidence: itself, about: theSite },
  "false-row": { on: ["ROW_FAILED"], subject: () => "", evidence: itself, about: theSite },
};

export function isOn(settings: Settings, rule: Rule): boolean {
  return !settings.ALERTS_OFF.includes(rule);
}
