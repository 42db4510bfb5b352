import { AppError } from "@/server/platform/errors/app-error";
import type { KeyOf } from "./collation";
import type { RegisterRow } from "./parse-row";
import type { LocatedRow, Planning } from "./planning";
import { inRevisionOrder } from "./revision-order";

export const describingFields = ["title", "type", "contract", "originator", "recipients", "tags", "internal"] as const;
type Field = (typeof describingFields)[number] | "date" | "revisionOrder";

export interface ListedRevision extends Pick<RegisterRow, "revision" | "revisionOrder" | "date"> {
  rows: LocatedRow[];
}

/** A document as all of its rows describe it. */
export interface ListedDocument extends Pick<RegisterRow, Exclude<Field, "revisionOrder">> {
  project: string;
  number: string;
  rows: LocatedRow[];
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
  { check }: Planning,
  rows: readonly LocatedRow[],
  fields: readonly F[],
): Promise<Pick<RegisterRow, F>> {
  const values = {} as Pick<RegisterRow, F>;
  for (const field of fields) {
    const [first, ...others] = rows.filter((row) => row[field] !== undefined);
    if (!first) continue;
    values[field] = first[field];
    for (const { row } of others.filter((other) => !isSame(other[field], first[field])))
      await check(row, field, () => Promise.reject(new AppError("ROWS_DISAGREE", { values: { row: first.row } })));
  }
  return values;
}

/** `rows` are those of one number in one project. */
export async function describeDocument(planning: Planning, rows: LocatedRow[], keyOf: KeyOf): Promise<ListedDocument> {
  const { project = "", number = "" } = rows[0] as LocatedRow;
  const listed: ListedRevision[] = [];
  for (const ofRevision of groupBy(rows, ({ revision }) => keyOf(revision)).values()) {
    const { revision } = ofRevision[0] as LocatedRow;
    listed.push({ revision, rows: ofRevision, ...(await agreed(planning, ofRevision, ["date", "revisionOrder"])) });
  }
  const revisions = inRevisionOrder(listed);
  if (revisions.some((revision, index) => revision !== listed[index]))
    planning.report.note("revisionsSorted", { number, labels: revisions.map(({ revision }) => revision).join(", ") });
  const date = revisions.findLast((revision) => revision.date)?.date;
  return { project, number, date, rows, revisions, ...(await agreed(planning, rows, describingFields)) };
}
