import { z } from "zod";
import type { Scope } from "@/domain/scope";
import { newUser } from "@/server/features/users/create-user";
import { AppError } from "@/server/platform/errors/app-error";
import { parseInput } from "@/server/platform/errors/describe";
import type { ColumnSpec } from "@/server/platform/tables/table";
import { code, day, label } from "@/server/platform/text/fields";

export const userColumns = {
  username: { headers: ["username", "user name", "login", "ชื่อผู้ใช้", "ชื่อผู้ใช้งาน"], required: true },
  name: { headers: ["name", "full name", "ชื่อ", "ชื่อ-นามสกุล", "ชื่อ-สกุล", "ชื่อเต็ม"], required: true },
  organization: {
    headers: ["organization", "organisation", "org", "company", "องค์กร", "หน่วยงาน", "บริษัท"],
    required: true,
  },
  email: { headers: ["email", "e-mail", "email address", "อีเมล", "อีเมล์"] },
  phone: { headers: ["phone", "telephone", "mobile", "โทรศัพท์", "เบอร์โทร", "เบอร์โทรศัพท์"] },
  role: { headers: ["role", "บทบาท", "สิทธิ์"] },
  project: { headers: ["project", "project no", "project code", "โครงการ", "รหัสโครงการ"] },
  contract: { headers: ["contract", "contract no", "contract code", "contract number", "รหัสสัญญา", "สัญญา", "เลขที่สัญญา"] },
  expiresAt: {
    headers: ["expires", "expires at", "expiry", "expiry date", "valid until", "until", "วันหมดอายุ", "หมดอายุ"],
    date: true,
  },
  passwordHash: { headers: ["password_hash", "แฮชรหัสผ่าน"] },
} satisfies Record<string, ColumnSpec>;

const userRow = newUser.pick({ username: true, name: true, organization: true, email: true, phone: true }).extend({
  role: label(80).optional(),
  project: code.optional(),
  contract: code.optional(),
  expiresAt: day.optional(),
  // A higher cost would let one account hold a hashing thread for many seconds.
  passwordHash: z
    .string()
    .regex(/^\$2[aby]\$(0[4-9]|1[0-4])\$[./A-Za-z0-9]{53}$/, "validation.bcrypt")
    .optional(),
});

export type UserRow = z.output<typeof userRow>;

export function parseUserRow(cells: Record<keyof typeof userColumns, string>): UserRow {
  const row = parseInput(userRow, Object.fromEntries(Object.entries(cells).filter(([, value]) => value !== "")));
  if (row.contract && !row.project) throw new AppError("CELL_NEEDED", { field: "project" });
  if ((row.project || row.expiresAt) && !row.role) throw new AppError("CELL_NEEDED", { field: "role" });
  return row;
}

/** The narrowest place that the row names. A table never gives a global role. */
export function scopeOfRow({ organization, project, contract }: UserRow): Scope {
  if (project && contract) return { level: "contract", project, contract };
  return project ? { level: "project", project } : { level: "organization", organization };
}
