import type { Report } from "@/server/platform/tables/report";
import type { MappedColumn, Table } from "@/server/platform/tables/table";
import type { Names } from "../names";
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

const wordsOf = (header: string): string =>
  header
    .replace(/(?<=[a-z])(?=[A-Z])|[_\d]/g, " ")
    .normalize("NFKC")
    .toLowerCase();

type Column = MappedColumn<keyof typeof userColumns>;

/** Most unknown columns are only noted. Skipping one of these would seem to work, and do something else than was meant. */
export function findDoubts(
  { sheets }: Table<keyof typeof userColumns>,
  names: Names,
  report: Report,
): Map<Column, string> {
  const doubts = new Map<Column, string>();
  for (const { columns } of sheets) {
    const has = (key: string): boolean => columns.some(({ field }) => field === key);
    for (const column of columns) {
      const { row, header, field, chosen, samples, id } = column;
      const words = wordsOf(header);
      const isSecret = PASSWORD.test(words) && !ABOUT_A_PASSWORD.test(words);
      // They would come back in the preview.
      if (isSecret || field === "passwordHash") column.samples = [];
      if (field || chosen) continue;
      const holdsContracts =
        samples.length > 0 && samples.every((value) => !/^\d+$/.test(value) && names.findContract(value));
      const limit = LIMITS.find(
        ([key, pattern]) => !has(key) && (pattern.test(words) || (key === "contract" && holdsContracts)),
      )?.[0];
      if (isSecret) report.problem("clearPasswords", { row, column: header });
      else if (limit && has("role") && !PASSWORD.test(words)) {
        doubts.set(column, limit);
        report.problem(
          "unreadLimit",
          { row, column: header },
          { name: userColumns[limit].headers[0] ?? limit, key: limit, id },
        );
      }
    }
  }
  return doubts;
}
