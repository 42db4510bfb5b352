import { eq } from "drizzle-orm";
import { TransactionRollbackError } from "drizzle-orm/errors";
import { users } from "@/db/schema";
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
import { readTable } from "@/server/platform/tables/read-table";
import { Report } from "@/server/platform/tables/report";
import type { Table } from "@/server/platform/tables/table";
import { type ImportOptions, tableOptions } from "../options";
import { createRowChecker, type ImportReport, inRowOrder, type RowChecker } from "../report";
import { parseUserRow, scopeOfRow, type UserRow, userColumns } from "./columns";
import { refuseUnreadColumns } from "./unread-columns";

export interface ImportedUser extends Record<Exclude<keyof UserRow, "passwordHash">, string | null> {
  row: number;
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

async function applyRows(
  ctx: ActorContext,
  table: Table<keyof typeof userColumns>,
  { check }: RowChecker,
  { onProgress }: ImportOptions,
): Promise<{ rows: ImportedUser[]; notes: string[] }> {
  const rows: ImportedUser[] = [];
  const report = new Report(ctx.request.locale);
  const hashes = new Map<string, string | undefined>();
  for (const [index, { row, cells }] of table.rows.entries()) {
    onProgress?.(index + 1, table.rows.length);
    const parsed = await check(row, "username", () => parseUserRow(cells));
    const found = parsed && (await check(row, "organization", () => findOrAdd(ctx, parsed)));
    if (!parsed || !found) continue;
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
  return { rows, notes: report.notes };
}

/**
 * Runs the very use cases that the pages run, in one transaction, and undoes it after a dry run or any
 * error. So the preview is exact, and a table can do nothing that its importer could not do by hand.
 */
export async function importUsers(
  ctx: ActorContext,
  bytes: Buffer,
  options: ImportOptions,
): Promise<ImportReport<ImportedUser>> {
  refuseApiToken(ctx);
  const table = await readTable(bytes, userColumns, tableOptions(ctx, options));
  table.problems.push(...refuseUnreadColumns(table, ctx.request.locale));
  let checker = createRowChecker(ctx, table, userColumns);
  let rows: ImportedUser[] = [];
  let notes: string[] = [];
  let written = true;
  try {
    await changeAccess(ctx, async (tx) => {
      checker = createRowChecker(ctx, table, userColumns);
      ({ rows, notes } = await applyRows(tx, table, checker, options));
      if (options.dryRun || checker.errors.length > 0) throw new TransactionRollbackError();
      const details = { rows: rows.length, created: rows.filter((row) => row.account !== "exists").length };
      await record(tx, { action: "USERS_IMPORTED", scope: { organizationId: tx.actor.organizationId }, details });
    });
  } catch (error) {
    if (!(error instanceof TransactionRollbackError)) throw error;
    written = false;
    for (const row of rows) Object.assign(row, { inviteUrl: undefined, mailed: undefined });
    await checker.auditRefusals(ctx, "import users");
  }
  return { rows, errors: inRowOrder(checker.errors), notes: [...table.notes, ...notes], written };
}
