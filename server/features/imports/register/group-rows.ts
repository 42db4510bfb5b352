import { ROWS_PER_SHEET } from "@/domain/imports/problem";
import { AppError } from "@/server/platform/errors/app-error";
import { nameOfRow } from "@/server/platform/tables/report";
import type { KeyOf } from "./collation";
import type { RegisterRow } from "./parse-row";
import type { Planning } from "./planning";
import { inRevisionOrder } from "./revision-order";

export const describingFields = ["title", "type", "contract", "originator", "recipients", "tags", "internal"] as const;
type Field = (typeof describingFields)[number] | "date" | "revisionDate" | "revisionOrder";
/** A later revision may have others. */
export const changingFields = ["title", "type", "recipients", "tags"] as const;

export interface ListedRevision
  extends Pick<RegisterRow, "revision" | "revisionOrder" | "date" | "revisionDate" | (typeof changingFields)[number]> {
  rows: RegisterRow[];
}

/** A document as all of its rows describe it. */
export interface ListedDocument extends Pick<RegisterRow, Exclude<Field, "revisionOrder" | "revisionDate">> {
  project: string;
  number: string;
  rows: RegisterRow[];
  /** Oldest first. */
  revisions: ListedRevision[];
}

export function groupBy<T>(items: Iterable<T>, keyOf: (item: T) => string): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const group = groups.get(keyOf(item));
    if (group) group.push(item);
    else groups.set(keyOf(item), [item]);
  }
  return groups;
}

/** Neither letter case nor the order of a list makes a difference. */
export function isSame(a: RegisterRow[Field], b: RegisterRow[Field]): boolean {
  const fold = (value: RegisterRow[Field]): string =>
    [...new Set([value ?? []].flat().map((item) => String(item).toLowerCase()))].sort().join("\n");
  return fold(a) === fold(b);
}

/** What the rows say of each field. An empty cell says nothing; a row that contradicts an earlier one is an error. */
async function agreed<F extends Field>(
  { check, report }: Planning,
  rows: readonly RegisterRow[],
  fields: readonly F[],
): Promise<Pick<RegisterRow, F>> {
  const values = {} as Pick<RegisterRow, F>;
  for (const field of fields) {
    const [first, ...others] = rows.filter((row) => row[field] !== undefined);
    if (!first) continue;
    values[field] = first[field];
    for (const { row } of others.filter((other) => !isSame(other[field], first[field])))
      await check(row, field, () =>
        Promise.reject(new AppError("ROWS_DISAGREE", { values: { row: nameOfRow(first.row, report.sheets) } })),
      );
  }
  return values;
}

/** A transmittal log has a row for each sending of the same files. Its rows add recipients, and the first dates the revision. */
function asOneSending({ report }: Planning, rows: RegisterRow[]): RegisterRow[] {
  const sendings = [...groupBy(rows, ({ recipients, date }) => `${recipients?.toSorted()} ${date}`).values()];
  const filesOf = (sending: RegisterRow[]): string[] => sending.map(({ file = "", path = file }) => path);
  const [first = []] = sendings;
  const isLog =
    sendings.length > 1 &&
    rows.every(({ recipients }) => recipients) &&
    sendings.every((each) => isSame(filesOf(each), filesOf(first)));
  if (!isLog) return rows;
  const recipients = [...new Set(rows.flatMap((row) => row.recipients ?? []))];
  const date = rows.flatMap((row) => row.date ?? []).sort()[0];
  report.note("sendings", { number: first[0]?.number ?? "", recipients: recipients.join(", ") });
  return rows.map((row) => ({ ...row, recipients, date }));
}

/** `rows` are those of one number in one project. */
export async function describeDocument(planning: Planning, rows: RegisterRow[], keyOf: KeyOf): Promise<ListedDocument> {
  const { check, report, options, hasRevisionDates } = planning;
  const { project = "", number = "", row } = rows[0] as RegisterRow;
  const listed: ListedRevision[] = [];
  for (const ofRevision of groupBy(rows, ({ revision }) => keyOf(revision)).values()) {
    const [first] = ofRevision as [RegisterRow];
    const sheetOf = ({ row }: RegisterRow): number => Math.floor(row / ROWS_PER_SHEET);
    // An incoming and an outgoing book both count from 001.
    for (const other of ofRevision.filter(
      (each) => sheetOf(each) !== sheetOf(first) && (each.file !== first.file || !each.file),
    ))
      await check(other.row, "number", () =>
        Promise.reject(
          new AppError("ROWS_DISAGREE", { cause: "otherSheet", values: { row: nameOfRow(first.row, report.sheets) } }),
        ),
      );
    const said = await agreed(planning, asOneSending(planning, ofRevision), [
      "date",
      "revisionDate",
      "revisionOrder",
      ...changingFields,
    ]);
    listed.push({ revision: first.revision, rows: ofRevision, ...said, date: said.revisionDate ?? said.date });
  }
  const { ordered: revisions, byRows } = inRevisionOrder(listed, options.revisionOrder);
  const values = { number, labels: revisions.map(({ revision }) => revision).join(", ") };
  if (byRows === "doubtful")
    await check(row, "revision", () => Promise.reject(new AppError("REVISION_ORDER_UNCLEAR", { values })));
  else if (byRows) report.note("revisionsByRows", values);
  else if (revisions.some((revision, index) => revision !== listed[index])) report.note("revisionsSorted", values);

  const document: ListedDocument = {
    project,
    number,
    rows,
    revisions,
    ...(await agreed(planning, rows, ["contract", "originator", "internal"])),
  };
  for (const field of changingFields) {
    const said = revisions.filter((revision) => revision[field] !== undefined);
    Object.assign(document, { [field]: said.at(-1)?.[field] });
    if (said.some((revision) => !isSame(revision[field], document[field])))
      report.note("latestCounts", { number, field }, field);
  }
  const ownDate = (revision: ListedRevision): string | undefined =>
    revision.rows.flatMap(({ date }) => date ?? []).sort()[0];
  document.date = revisions.map(ownDate).findLast(Boolean) ?? revisions.findLast(({ date }) => date)?.date;
  // One date on every row is the document's, and says nothing of its earlier revisions.
  const isOneDate = revisions.every(({ date }) => date === document.date);
  for (const revision of revisions)
    if (!hasRevisionDates && (!isOneDate || revision === revisions.at(-1)))
      revision.revisionDate ??= revision.date ?? undefined;
  return document;
}
