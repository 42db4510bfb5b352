import type { RegisterColumn } from "@/server/features/documents/export/register-columns";
import { registerColumns } from "@/server/features/documents/export/register-columns";
import { parseDate } from "@/server/platform/tables/dates/parse-date";
import { foldHeader } from "@/server/platform/tables/match-headers";
import type { Report } from "@/server/platform/tables/report";
import type { MappedColumn, Table } from "@/server/platform/tables/table";
import type { Names } from "../names";
import type { ImportOptions } from "../options";
import { isInternal } from "./confidentiality";
import { isNoParty, mostOf } from "./fits";

// Most unread columns are only noted. Leaving one of these unread could show a document to the wrong people, or give it
// the wrong identity, so the user must say.

type Column = MappedColumn<RegisterColumn>;

const SECRECY =
  /confidential|secre(?:cy|t\b)|secur(?!ity deposit)|sensitiv|privacy|visibility|disclos|^(?:conf|p ?& ?c|public|private|restricted|restrictions?|access(?: level| rights?)?)$|(?<![กสห])ลับ|ปกปิด|เปิดเผย|เข้าถึง/;
/** These mean it only over marks or levels. */
const PERHAPS_SECRECY = /\bclass(?:ification)?\b|\binternal\b|\bhandling\b|ภายใน/;
const HEADERS = {
  contract: /\b(?:contracts?|package|pkg)\b|สัญญา/,
  originator:
    /^from\b|\bsender|originat|\b(?:sent|issued|submitted) by|^(?:contractor|company|organi[sz]ation)$|ผู้ส่ง|ผู้ออก|^จาก|เจ้าของเรื่อง|^(?:ผู้รับจ้าง|ผู้รับเหมา|บริษัท)$/,
  recipients:
    /^to\b|recipient|receiver|addressee|distribut|\b(?:sent|issued|addressed|submitted) to\b|ผู้รับ(?!จ้าง|เหมา|ผิดชอบ)|^ถึง|ส่งถึง|^เรียน/,
};
/** Such as "Contract value", "From date" and "Reviewed by". */
const OF_SOMETHING_ELSE =
  /\b(?:date|value|sum|amount|clause|price|period|station|sta|chainage|ch|km|level|grid|reviewed|reviewer|approved|checked)\b|วันที่|มูลค่า|ราคา|ผู้ตรวจ|ผู้อนุมัติ/;
const A_NUMBER = /\b(?:no|nr|num|number|id|code|ref)\b|เลขที่|หมายเลข|รหัส/;
const ANOTHER_NUMBER =
  /^no$|\b(?:item|serial|seq|row|line|box|shelf|page|sheet|rev|revision|transmittal|project|contract|your|internal)\b/;
/** Beside one of these, another number is that of some other document. */
const OF_THIS_DOCUMENT = /^doc|เอกสาร|หนังสือ/;

const wordsOf = (header: string): string =>
  header
    .replace(/(?<=[a-z])(?=[A-Z])|[_\d.]/g, " ")
    .normalize("NFKC")
    .toLowerCase()
    .trim();

function onlyCounts({ samples }: Column): boolean {
  const numbers = samples.map((value) => value.replace(/[๐-๙]/g, (digit) => String(digit.charCodeAt(0) - 0x0e50)));
  return numbers.every((value, at) => /^[1-9]\d{0,4}\.?$/.test(value) && Number(value) > Number(numbers[at - 1] ?? 0));
}

function looksSecret({ header, samples, alarm, secondFor }: Column, isOpen: boolean): boolean {
  const words = wordsOf(header);
  if (alarm) return true;
  if (!isOpen && samples.every((value) => isInternal(value) === false)) return false;
  const areMarks = mostOf(
    samples,
    (value) => isInternal(value) !== undefined || /^(?:l(?:evel)? ?)?\d$|^[a-z]{1,2}\d?$/i.test(value),
  );
  return secondFor === "internal" || SECRECY.test(words) || (PERHAPS_SECRECY.test(words) && areMarks);
}

function looksLike(
  column: Column,
  isOpen: (field: RegisterColumn) => boolean,
  names: Names,
): RegisterColumn | undefined {
  const { header, samples } = column;
  if (samples.length === 0) return undefined;
  if (looksSecret(column, isOpen("internal"))) return "internal";
  const words = wordsOf(header);
  if (OF_SOMETHING_ELSE.test(words) || mostOf(samples, (value) => !/^\d+$/.test(value) && parseDate(value)))
    return undefined;
  const byHeader = (Object.keys(HEADERS) as (keyof typeof HEADERS)[]).find(
    (field) => isOpen(field) && HEADERS[field].test(words),
  );
  if (byHeader === "contract" || (byHeader && !mostOf(samples, isNoParty))) return byHeader;
  // A column of ticks for each organization.
  if (isOpen("recipients") && names.findOrganization(header)) return "recipients";
  // Where contracts are called 1 and 2, so are the rows of any list.
  const named = samples.filter((value) => !/^\d+$/.test(value));
  const partsOf = (value: string): string[] =>
    header.startsWith("(")
      ? [value, ...value.split(/ [-–] |:/), ...value.split(/\s+/).filter((word) => /\D/.test(word))]
      : [value];
  if (isOpen("contract") && mostOf(named, (value) => partsOf(value).some((part) => names.findContract(part.trim()))))
    return "contract";
  const holdsParties = mostOf(named, (value) => names.split(value).some(names.findOrganization));
  return holdsParties ? (["originator", "recipients"] as const).find(isOpen) : undefined;
}

/** Another column that could be the number; or the number's own, if it only counts the rows and its header is a vague one. */
function rivalOfNumber(number: Column, columns: readonly Column[]): Column | undefined {
  const [words, counts] = [wordsOf(number.header), onlyCounts(number)];
  const isKnown = registerColumns.number.headers.map(foldHeader).includes(foldHeader(number.header));
  const others = columns.filter((column) => !column.field && !column.chosen && !onlyCounts(column));
  const isReference = (column: Column): boolean => /^ref/.test(wordsOf(column.header));
  const spelt = others.find(
    (column) => column.secondFor === "number" && !(isKnown && (OF_THIS_DOCUMENT.test(words) || isReference(column))),
  );
  const numbered = others.find(({ header }) => A_NUMBER.test(wordsOf(header)) && !ANOTHER_NUMBER.test(wordsOf(header)));
  return (
    spelt ?? (counts || words === "reference" ? numbered : undefined) ?? (counts && words === "ที่" ? number : undefined)
  );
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
    // A type or a tag hides nothing from anyone.
    for (const column of columns.filter(
      ({ field, chosen, alarm }) => alarm && !chosen && isOpen("internal") && (field === "type" || field === "tags"),
    )) {
      doubts.set(column, "internal");
      report.problem(
        "secretAsLabel",
        { row: column.row, column: column.header },
        { key: column.field ?? "", id: column.id, value: column.alarm ?? "" },
      );
    }
    const number = columns.find(({ field, chosen, samples }) => field === "number" && !chosen && samples.length > 0);
    const rival = number && rivalOfNumber(number, columns);
    const second = columns.find(({ secondFor, chosen }) => secondFor === "number" && !chosen);
    if (number && second && !rival) report.note("otherCandidate", { header: number.header, other: second.id });
    const titled = columns.find(({ field, alarm }) => field === "title" && alarm && isOpen("internal"));
    if (titled) report.note("secretTitle", { value: titled.alarm ?? "" });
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
      if (isOpen("contract") && /^(?:contract|สัญญา).{0,10}:/i.test(value)) report.note("contractInTitle", { value });
    }
  }
  return doubts;
}
