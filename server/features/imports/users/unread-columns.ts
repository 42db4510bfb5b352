import type { Problem } from "@/domain/imports/problem";
import type { Locale } from "@/domain/locales";
import { Report } from "@/server/platform/tables/report";
import type { Table } from "@/server/platform/tables/table";
import { userColumns } from "./columns";

const PASSWORD = /pass ?(?:word|wd|phrase)|\b(?:pass|pwd?)\b|รหัสผ่าน|พาสเวิร์ด/;
// Such as `must_change_password` and `password_changed_at`, in the export of an older system.
const ABOUT_A_PASSWORD = /chang|expir|reset|updat|เปลี่ยน|หมดอายุ/;

/** The columns that narrow a grant. */
const LIMITS = [
  ["project", /\bprojects?\b|โครงการ/],
  ["contract", /\bcontracts?\b|สัญญา/],
  ["expiresAt", /\bexpir|\buntil\b|\bend date\b|หมดอายุ|สิ้นสุด/],
] as const;

/** Most unknown columns are only noted. Skipping one of these would seem to work, and do something else than was meant. */
export function refuseUnreadColumns({ ignored, headers }: Table<keyof typeof userColumns>, locale: Locale): Problem[] {
  const report = new Report(locale);
  for (const { row, header: column } of ignored) {
    const words = column
      .replace(/(?<=[a-z])(?=[A-Z])|[_\d]/g, " ")
      .normalize("NFKC")
      .toLowerCase();
    const limit = LIMITS.find(([key, pattern]) => !headers[key] && pattern.test(words))?.[0];
    if (PASSWORD.test(words)) {
      if (!ABOUT_A_PASSWORD.test(words)) report.problem("clearPasswords", { row, column });
    } else if (limit && headers.role) {
      report.problem("unreadLimit", { row, column }, { name: userColumns[limit].headers[0] ?? limit });
    }
  }
  return report.problems;
}
