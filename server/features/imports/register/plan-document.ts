import type { FileToAdd, Task } from "@/domain/imports/carry-out";
import { requireWritable } from "@/server/features/documents/files/destination";
import { released } from "@/server/features/documents/stored-revisions";
import { AppError } from "@/server/platform/errors/app-error";
import type { Existing } from "./find-existing";
import { changingFields, describingFields, isSame, type ListedDocument } from "./group-rows";
import { requireImport } from "./may-import";
import type { RegisterRow } from "./parse-row";
import { planFiles } from "./plan-files";
import type { Planning } from "./planning";
import { compareLabels, inOneSeries } from "./revision-order";

const PLACEHOLDER = /^\(?(?:reserved|not used|unused|spare|void|blank|จอง(?:เลข)?|สำรอง|ว่าง|ไม่ใช้)\)?$/i;

/** Registers hold numbers that nobody has used yet. */
export const isReserved = ({ title, rows }: ListedDocument): boolean =>
  (!title || PLACEHOLDER.test(title)) &&
  rows.every(
    ({ file, date, recipients, revision, faulty }) =>
      !file && !date && !faulty && (title || (!recipients && revision === "0")),
  );

export async function planNew(planning: Planning, listed: ListedDocument): Promise<Task> {
  const { rows, revisions, title = "", recipients = [], tags = [], internal = false, ...described } = listed;
  const { row } = rows[0] as RegisterRow;
  const document = { ...described, title, recipients, tags, internal };
  if (!title && !rows.some(({ faulty }) => faulty))
    await planning.check(row, "title", () => Promise.reject(new AppError("CELL_NEEDED")));
  await planning.check(row, listed.contract ? "contract" : "project", () => planning.findFiling(document));
  const files: FileToAdd[] = [];
  for (const revision of revisions) files.push(...(await planFiles(planning, revision, [])));
  return { row, document, files };
}

async function reportDifferences(
  { check, report }: Planning,
  listed: ListedDocument,
  existing: Existing,
): Promise<void> {
  const { document, revisions, keyOf } = existing;
  const differing = describingFields.filter(
    (field) => listed[field] !== undefined && !isSame(listed[field], document[field]),
  );
  // What an earlier revision said is no contradiction.
  const outdated = differing.filter((field) =>
    changingFields.some(
      (each) =>
        each === field &&
        listed.revisions.some((revision) => revision[each] !== undefined && isSame(revision[each], document[each])),
    ),
  );
  for (const field of outdated) report.note("storedCounts", { number: document.number, field }, field);
  // The document has the date of one of its revisions, so only a table that lists them all can contradict it.
  const listsAll = released(revisions).every(({ label }) =>
    listed.revisions.some(({ revision }) => keyOf(revision) === keyOf(label)),
  );
  const dateDiffers =
    listsAll &&
    listed.date &&
    listed.date !== document.date &&
    !listed.revisions.some(({ date }) => date === document.date);
  const wrong = differing.filter((field) => !outdated.includes(field));
  for (const field of dateDiffers ? [...wrong, "date" as const] : wrong) {
    const { row } = (listed.rows.find((each) => each[field] !== undefined) ?? listed.rows[0]) as RegisterRow;
    const values = { name: document.number, value: [document[field] ?? []].flat().join(", ") || "–" };
    await check(row, field, () => Promise.reject(new AppError("DOCUMENT_DIFFERS", { values })));
  }
}

/** Revisions are only ever added after the latest, and only the latest takes more files. */
function refuseOutOfOrder(listed: ListedDocument, index: number, existing: Existing): void {
  const { keyOf } = existing;
  const revisions = released(existing.revisions);
  const latest = revisions.at(-1)?.label;
  const labels = listed.revisions.map(({ revision }) => revision);
  const name = labels[index] as string;
  if (latest === undefined || keyOf(name) === keyOf(latest)) return;
  const isStored = (label: string): boolean => revisions.some((stored) => keyOf(stored.label) === keyOf(label));
  if (isStored(name)) throw new AppError("REVISION_SUPERSEDED", { values: { name } });
  const latestIsListed = labels.map(keyOf).includes(keyOf(latest));
  const isEarlierLabel = !latestIsListed && inOneSeries([name, latest]) && compareLabels(name, latest) < 0;
  if (isEarlierLabel || labels.slice(index + 1).some(isStored))
    throw new AppError("REVISION_TOO_LATE", { values: { name, latest } });
}

/** An import adds to a document the files that it lacks, and changes nothing else of it. */
export async function planExisting(planning: Planning, listed: ListedDocument, existing: Existing): Promise<Task> {
  const { ctx, check, report } = planning;
  const { document, revisions, keyOf } = existing;
  const { row } = listed.rows[0] as RegisterRow;
  await check(row, "number", () => requireImport(ctx, document, document.contract ?? document.project));
  await reportDifferences(planning, listed, existing);
  const files: FileToAdd[] = [];
  for (const [index, revision] of listed.revisions.entries()) {
    const labelled = revisions.filter(({ label }) => keyOf(label) === keyOf(revision.revision));
    const missing = await planFiles(
      planning,
      revision,
      labelled
        .flatMap(({ files }) => files)
        .filter(({ withdrawnAt, importId }) => !(withdrawnAt && planning.undone.has(importId))),
    );
    const joinsDraft = labelled.some(({ draft, standing }) => draft && standing);
    if (missing[0] && !joinsDraft)
      await check(missing[0].row, "revision", () => refuseOutOfOrder(listed, index, existing));
    files.push(...missing);
  }
  if (files.length > 0) await check(row, "number", () => requireWritable(ctx, document));
  else if (document.trashedAt) report.note("leftInTrash", { row });
  return { row, document: document.id, files };
}
