import type { RegisterColumn } from "@/server/features/documents/export/register-columns";
import { registerColumns } from "@/server/features/documents/export/register-columns";
import { parseDate } from "@/server/platform/tables/dates/parse-date";
import { foldHeader } from "@/server/platform/tables/match-headers";
import type { Report } from "@/server/platform/tables/report";
import type { MappedColumn, Table } from "@/server/platform/tables/table";
import type { Names } from "../names";
import type { ImportOptions } from "../options";
import { saysSecret } from "./confidentiality";

// Most unread columns are only noted. Leaving one of these unread could show a document to the wrong people, or give it
// the wrong identity, so the user must say.

type Column = MappedColumn<RegisterColumn>;

const HEADERS = {
  internal:
    /confiden|secre[ct]|secur(?!ity deposit)|sensitiv|restrict|privacy|private|\binternal\b|visibility|(?<![กสห])ลับ|ปกปิด|ภายใน$/,
  contract: /\bcontracts?\b|สัญญา/,
  originator: /^from\b|\bsender|originat|\b(?:sent|issued|submitted) by|ผู้ส่ง|ผู้ออก|^จาก|เจ้าของเรื่อง/,
  recipients:
    /^to\b|recipient|receiver|addressee|distribut|\b(?:sent|issued|addressed|submitted) to\b|ผู้รับ(?!จ้าง|เหมา|ผิดชอบ)|^ถึง|ส่งถึง|^เรียน/,
};
/** Such as "Contract value", "From date" and "To chainage". */
const OF_SOMETHING_ELSE =
  /\b(?:date|value|sum|amount|clause|price|period|station|sta|chainage|ch|km|level|grid|ref|reference)\b|วันที่|มูลค่า|ราคา/;
const A_NUMBER = /\b(?:no|nr|num|number|id|code|ref)\b|เลขที่|หมายเลข|รหัส/;
const ANOTHER_NUMBER =
  /^no$|\b(?:item|serial|seq|row|line|box|shelf|page|sheet|rev|revision|transmittal|project|contract|your)\b/;

const wordsOf = (header: string): string =>
  header
    .replace(/(?<=[a-z])(?=[A-Z])|[_\d.]/g, " ")
    .normalize("NFKC")
    .toLowerCase()
    .trim();
const mostOf = (values: readonly string[], test: (value: string) => unknown): boolean =>
  2 * values.filter(test).length >= Math.max(values.length, 1);
const isRunningNumber = ({ samples }: Column): boolean =>
  samples.every((value, at) => Number(value) === Number(samples[0]) + at && !value.startsWith("0"));

function looksLike(
  column: Column,
  isOpen: (field: RegisterColumn) => boolean,
  names: Names,
): RegisterColumn | undefined {
  const { header, samples, alarm } = column;
  if (alarm) return "internal";
  if (samples.length === 0 || mostOf(samples, (value) => !/^\d+$/.test(value) && parseDate(value))) return undefined;
  const words = wordsOf(header);
  const byHeader = (Object.keys(HEADERS) as (keyof typeof HEADERS)[]).find(
    (field) => isOpen(field) && HEADERS[field].test(words),
  );
  if (byHeader === "internal" || (byHeader && !OF_SOMETHING_ELSE.test(words))) return byHeader;
  // Where contracts are called 1 and 2, so are the rows of any list.
  const named = samples.filter((value) => !/^\d+$/.test(value));
  if (isOpen("contract") && mostOf(named, (value) => names.findContract(value))) return "contract";
  const holdsParties = mostOf(named, (value) => names.split(value).some(names.findOrganization));
  return holdsParties ? (["originator", "recipients"] as const).find(isOpen) : undefined;
}

/** The column of numbers is in doubt where its header is a vague one, or its values only count the rows. */
function rivalOfNumber(columns: readonly Column[]): Column | undefined {
  const number = columns.find(({ field }) => field === "number");
  if (!number || number.chosen || number.samples.length === 0) return undefined;
  const isCertain = registerColumns.number.headers.map(foldHeader).includes(foldHeader(number.header));
  const counts = isRunningNumber(number) && Number(number.samples[0]) === 1;
  if (!counts && foldHeader(number.header) !== "reference") return undefined;
  const rival = columns.find((column) => {
    const words = wordsOf(column.header);
    return (
      !column.field && !column.chosen && A_NUMBER.test(words) && !ANOTHER_NUMBER.test(words) && !isRunningNumber(column)
    );
  });
  return rival ?? (counts && !isCertain ? number : undefined);
}

/** Reports each doubt, and returns the field that its column looks like. */
export function findDoubts(
  table: Table<RegisterColumn>,
  names: Names,
  options: ImportOptions,
  report: Report,
): Map<Column, RegisterColumn> {
  const doubts = new Map<Column, RegisterColumn>();
  const given: Partial<Record<RegisterColumn, string>> = { contract: options.contract, originator: options.from };
  for (const { columns } of table.sheets) {
    const isOpen = (field: RegisterColumn): boolean =>
      !given[field] && !columns.some((column) => column.field === field);
    for (const column of columns.filter(({ field, chosen }) => !field && !chosen)) {
      const key = looksLike(column, isOpen, names);
      if (!key) continue;
      doubts.set(column, key);
      const values = { key, id: column.id, value: column.alarm ?? column.samples[0] ?? "" };
      report.problem("unreadColumn", { row: column.row, column: column.header }, values);
    }
    const rival = rivalOfNumber(columns);
    if (rival) {
      doubts.set(rival, "number");
      const read = columns.find(({ field }) => field === "number")?.id ?? "";
      report.problem(
        rival.field ? "runningNumber" : "twoNumbers",
        { row: rival.row, column: rival.header },
        { read, id: rival.id },
      );
    }
    if (columns.length === 0) continue;
    for (const value of table.preamble) {
      if (isOpen("internal") && saysSecret(value)) report.note("secretTitle", { value });
      if (isOpen("contract") && /^(?:contract|สัญญา).{0,10}:/i.test(value)) report.note("contractInTitle", { value });
    }
  }
  return doubts;
}
