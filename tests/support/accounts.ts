import { randomUUID } from "node:crypto";
import { eq } from "drizzle-orm";
import { organizations, passwords, users } from "@/db/schema";
import { ADMIN } from "./scratch";

/** Returns the id of a new user who shares the first administrator's password. */
export async function plantUser(site, { username, name, organization = null }) {
  const id = randomUUID();
  const createdAt = site.now();
  await site.runtime.db.transaction(async (db) => {
    const [employer] = await db.select().from(organizations).where(eq(organizations.code, organization));
    const [{ scheme, hash }] = await db.select().from(passwords).orderBy(passwords.id).limit(1);
    await db.insert(users).values({ id, username, name, organizationId: employer?.id, createdAt });
    await db.insert(passwords).values({ userId: id, scheme, hash, createdAt });
  });
  return id;
}

/** A user without grants who shares the first administrator's password, so that making one costs no hash. */
export async function quickAccount(site, username = `user-${randomUUID().slice(0, 8)}`) {
  const id = await plantUser(site, { username, name: "Test" });
  const { password } = ADMIN;
  return { id, username, password, signIn: (client = site.anonymous) => client.signIn(username, password) };
}

/** A user's audit records of one action, oldest first. */
export async function recordsOf(site, { username }, action) {
  const rows = await site.sql("select * from audit_logs where username = ? and action = ? order by id", [
    username,
    action,
  ]);
  return rows.map((row) => ({ ...row, details: JSON.parse(row.details) }));
}
