import { eq } from "drizzle-orm";
import { TransactionRollbackError } from "drizzle-orm/errors";
import { users } from "@/db/schema";
import { asReported, placeOfRow, sheetsRead } from "@/domain/imports/problem";
import { addGrant } from "@/server/features/access/grants/grant";
import { openContact } from "@/server/features/accounts/contact";
import { insertUser, othersUsername } from "@/server/features/accounts/insert-user";
import { sendLink } from "@/server/features/auth/links";
import { findEmployer } from "@/server/features/users/create-user";
import type { User } from "@/server/guard/actor";
import { refuseApiToken } from "@/server/guard/caller/recent";
import type { ActorContext } from "@/server/guard/context";
import { changeAccess } from "@/server/guard/reach/change-access";
import { record } from "@/server/guard/record/record";
import { AppError } from "@/server/platform/errors/app-error";
import { pacer } from "@/server/platform/tables/pace";
import { readTable } from "@/server/platform/tables/read-table";
import { Report } from "@/server/platform/tables/report";
import { loadNames } from "../names";
import { type ImportOptions, tableOptions } from "../options";
import { createRowChecker, type ImportReport, mappingOf, type RowChecker, unknownNames } from "../report";
import { parseUserRow, scopeOfRow, type UserRow, userColumns } from "./columns";
import { findDoubts } from "./unread-columns";

export interface ImportedUser extends Record<Exclude<keyof UserRow, "passwordHash">, string | null> {
  row: number;
  sheet?: string;
  /** An account that exists, also from an earlier row, is left as it is and only given the row's role. */
  account: "invited" | "password kept" | "exists";
  inviteUrl?: string;
  /** Whether the invitation was also queued as mail. */
  mailed?: boolean;
  /** The new role stopped the account's open link, whose issuer holds less. */
  linkSuspended?: boolean;
}

async function findOrAdd(ctx: ActorContext, row: UserRow): Promise<{ user: User; account: ImportedUser["account"] }> {
  const organization = await findEmployer(ctx, row.organization);
  const [user] = await ctx.db.select().from(users).where(eq(users.username, row.username));
  if (!user) {
    const hash = row.passwordHash ? ({ scheme: "bcrypt", hash: row.passwordHash } as const) : undefined;
    return {
      user: await insertUser(ctx, { ...row, organization, hash, mustChangePassword: false }),
      account: hash ? "password kept" : "invited",
    };
  }
  const values = { name: row.username };
  if (user.organizationId !== organization.id) throw othersUsername(row.username);
  const stored = { name: user.name, ...openContact(ctx, user) };
  for (const field of ["name", "email", "phone"] as const) {
    if (row[field] && row[field].toLowerCase() !== stored[field]?.toLowerCase())
      throw new AppError("USER_DIFFERS", { field, values });
  }
  return { user, account: "exists" };
}

function understood(row: UserRow): Omit<ImportedUser, "row" | "account"> {
  const { username, name, organization, email = null, phone = null } = row;
  const { role = null, project = null, contract = null, expiresAt = null } = row;
  return { username, name, email, phone, organization, role, project, contract, expiresAt };
}

interface Listed {
  row: number;
  parsed: UserRow;
}

/** Other changes of rights wait for one lot, and no longer. */
const USERS_AT_ONCE = 25;

/** All rows of one user are in the same lot, since a later one depends on the first. */
function inLots(listed: readonly Listed[]): Listed[][] {
  const byUser = new Map<string, Listed[]>();
  for (const each of listed)
    if (!byUser.get(each.parsed.username)?.push(each)) byUser.set(each.parsed.username, [each]);
  const all = [...byUser.values()];
  return Array.from({ length: Math.ceil(all.length / USERS_AT_ONCE) }, (_, lot) =>
    all.slice(lot * USERS_AT_ONCE, (lot + 1) * USERS_AT_ONCE).flat(),
  );
}

async function applyRows(
  ctx: ActorContext,
  lot: readonly Listed[],
  check: RowChecker["check"],
  report: Report,
): Promise<ImportedUser[]> {
  const rows: ImportedUser[] = [];
  const hashes = new Map<string, string | undefined>();
  for (const { row, parsed } of lot) {
    const found = await check(row, "organization", () => findOrAdd(ctx, parsed));
    if (!found) continue;
    const { username, role, expiresAt, passwordHash } = parsed;
    const { user, account } = found;
    if (account !== "exists") hashes.set(username, passwordHash);
    await check(row, "passwordHash", () => {
      if (!passwordHash || hashes.get(username) === passwordHash) return;
      if (hashes.has(username)) throw new AppError("USER_DIFFERS", { values: { name: username } });
      report.note("hashUnused", { row });
    });
    const scope = scopeOfRow(parsed);
    const grant = role
      ? await check(row, "role", () => addGrant(ctx, { username, role, scope, expiresAt }))
      : undefined;
    const link = account === "invited" ? await sendLink(ctx, user, "invitation") : undefined;
    const linkSuspended = grant?.linkSuspended || undefined;
    rows.push({ row, ...understood(parsed), account, inviteUrl: link?.url, mailed: link?.mailed, linkSuspended });
  }
  return rows;
}

/** One transaction, which is undone unless it is to be kept and had no error. */
async function applyLot(
  ctx: ActorContext,
  lot: readonly Listed[],
  checker: RowChecker,
  report: Report,
  keep: boolean,
): Promise<{ rows: ImportedUser[]; kept: boolean }> {
  const before = checker.errors.length;
  let rows: ImportedUser[] = [];
  try {
    await changeAccess(ctx, async (tx) => {
      // A deadlock runs this again.
      checker.errors.length = before;
      rows = await applyRows(tx, lot, checker.check, report);
      if (!keep || checker.errors.length > before) throw new TransactionRollbackError();
      const details = { rows: rows.length, created: rows.filter((row) => row.account !== "exists").length };
      await record(tx, { action: "USERS_IMPORTED", scope: { organizationId: tx.actor.organizationId }, details });
    });
    return { rows, kept: true };
  } catch (error) {
    if (!(error instanceof TransactionRollbackError)) throw error;
    return { rows: rows.map((row) => ({ ...row, inviteUrl: undefined, mailed: undefined })), kept: false };
  }
}

/**
 * Runs the very use cases that the pages run, lot by lot, and undoes each. Only if all pass does it run them again and
 * keep them. So the preview is exact, and a table can do nothing that its importer could not do by hand.
 */
export async function importUsers(
  ctx: ActorContext,
  bytes: Buffer,
  options: ImportOptions,
): Promise<ImportReport<ImportedUser>> {
  refuseApiToken(ctx);
  const table = await readTable(bytes, userColumns, tableOptions(ctx, userColumns, options));
  const names = await loadNames(ctx, options);
  const report = new Report(ctx.request.locale);
  report.sheets = sheetsRead(table);
  const doubts = findDoubts(table, names, report);
  const checker = createRowChecker(ctx, table, userColumns);
  checker.errors.push(...report.problems);
  const listed: Listed[] = [];
  const pace = pacer();
  for (const each of table.rows) {
    const parsed = await checker.check(each.row, "username", () => parseUserRow(each, names, report));
    listed.push(...(parsed ?? []).map((one) => ({ row: each.row, parsed: one })));
    await pace();
  }
  const lots = inLots(listed);

  let rows: ImportedUser[] = [];
  for (const lot of lots) {
    rows.push(...(await applyLot(ctx, lot, checker, report, false)).rows);
    options.onProgress?.(rows.length, listed.length);
  }
  const written = !options.dryRun && checker.errors.length === 0;
  if (written) rows = [];
  // It is not stopped now: the report holds the only copy of the links. A lot that a change has spoilt meanwhile is left out.
  for (const lot of written ? lots : []) {
    const outcome = await applyLot(ctx, lot, checker, report, true);
    if (outcome.kept) rows.push(...outcome.rows);
  }
  await checker.auditRefusals(ctx, "import users");
  const mapping = mappingOf(table, userColumns, doubts, unknownNames(names, checker, report));
  return {
    rows: rows.sort((a, b) => a.row - b.row).map((row) => ({ ...row, ...placeOfRow(row.row, report.sheets) })),
    errors: asReported(checker.errors, report.sheets),
    notes: [...table.notes, ...report.notes],
    mapping,
    written,
  };
}
