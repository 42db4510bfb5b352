import { z } from "zod";
import { locales } from "@/domain/locales";
import { builtInRoleNames } from "@/domain/role-names";
import type { Scope } from "@/domain/scope";
import { newUser } from "@/server/features/users/create-user";
import { AppError } from "@/server/platform/errors/app-error";
import { parseInput } from "@/server/platform/errors/describe";
import type { Report } from "@/server/platform/tables/report";
import type { ColumnSpec, TableRow } from "@/server/platform/tables/table";
import { code, day, label } from "@/server/platform/text/fields";
import { translate } from "@/server/platform/text/translate";
import type { Names } from "../names";

export const userColumns = {
  username: {
    headers: ["username", "user name", "login", "ชื่อผู้ใช้", "ชื่อผู้ใช้งาน"],
    otherHeaders: ["login name", "account name", "user id", "account", "user", "บัญชีผู้ใช้", "รหัสผู้ใช้"],
    required: true,
    identifies: true,
  },
  name: {
    headers: ["name", "full name", "ชื่อ", "ชื่อ-นามสกุล", "ชื่อ-สกุล", "ชื่อเต็ม"],
    otherHeaders: ["display name", "employee name", "first name", "given name", "forename", "ชื่อจริง", "ชื่อตัว"],
    required: true,
  },
  middleName: { headers: ["middle name", "ชื่อกลาง"] },
  lastName: { headers: ["last name", "surname", "family name", "นามสกุล", "สกุล"] },
  organization: {
    headers: ["organization", "organisation", "org", "company", "องค์กร", "หน่วยงาน", "บริษัท"],
    otherHeaders: ["company name", "organization name", "organization code", "employer", "สังกัด", "ชื่อบริษัท"],
    required: true,
  },
  email: { headers: ["email", "e-mail", "email address", "อีเมล", "อีเมล์"] },
  phone: {
    headers: ["phone", "telephone", "mobile", "โทรศัพท์", "เบอร์โทร", "เบอร์โทรศัพท์"],
    otherHeaders: ["tel", "phone number", "mobile number", "mobile no", "มือถือ", "โทร"],
  },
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

const BETWEEN_NUMBERS = /[,;\n]|\s+หรือ\s+|\s+or\s+/;

/** One number, in Arabic digits, with `#` before an extension. */
function phoneOf(cell: string): string {
  const [first = ""] = cell.split(BETWEEN_NUMBERS);
  return first
    .replace(/[๐-๙]/g, (digit) => String(digit.charCodeAt(0) - 0x0e50))
    .replace(/\s*(?:ต่อ|ext\.?|x)\s*(?=\d)/i, " #")
    .trim();
}

/** A built-in role may be named in either language. */
function roleOf(cell: string): string {
  const isCalled = (role: string): boolean =>
    locales.some((locale) => translate(locale, `roles.names.${role}`).toLowerCase() === cell.toLowerCase());
  return builtInRoleNames.find(isCalled) ?? cell;
}

/** One for each contract that the row lists. */
export function parseUserRow(
  { row, cells }: TableRow<keyof typeof userColumns>,
  names: Names,
  report: Report,
): UserRow[] {
  const { middleName, lastName, ...own } = cells;
  const { name, email, phone, role } = own;
  const project = cells.project && names.project(cells.project);
  if (cells.contract && !project) throw new AppError("CELL_NEEDED", { field: "project" });
  if ((project || cells.expiresAt) && !role) throw new AppError("CELL_NEEDED", { field: "role" });
  if (BETWEEN_NUMBERS.test(phone)) report.note("firstPhone", { row });
  const read = {
    ...own,
    // Where the name is whole already, a column of last names only repeats its end.
    name:
      lastName && `${name} `.includes(` ${lastName} `)
        ? name
        : name && [name, middleName, lastName].filter(Boolean).join(" "),
    organization: cells.organization && names.organization(cells.organization, "organization"),
    email: /<([^<>]+)>$/.exec(email)?.[1] ?? email.replace(/^mailto:/i, ""),
    phone: phoneOf(phone),
    role: roleOf(role),
    project,
  };
  const listed =
    !cells.contract || names.findContract(cells.contract, project)
      ? [cells.contract]
      : cells.contract.split(/\s*[,;\n]\s*/).filter(Boolean);
  return listed.map((each) => {
    const contract = each && names.contract(each, project);
    return parseInput(
      userRow,
      Object.fromEntries(Object.entries({ ...read, contract }).filter(([, value]) => value !== "")),
    );
  });
}

/** The narrowest place that the row names. A table never gives a global role. */
export function scopeOfRow({ organization, project, contract }: UserRow): Scope {
  if (project && contract) return { level: "contract", project, contract };
  return project ? { level: "project", project } : { level: "organization", organization };
}
