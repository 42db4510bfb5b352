import type { Outputs } from "@/components/api/trpc";
import type { Reading } from "@/domain/files/read-name";
import { isPhoto, readingsOf, withTitleInNumber } from "@/domain/files/read-name";
import { inUsualOrder, isSameLabel, nextLabel } from "@/domain/labels";
import type { Upload } from "./use-uploads";

export type Known = Outputs["documents"]["recognise"][number];

/** One revision of one document. */
export interface Row extends Reading {
  key: string;
  uploads: Upload[];
  /** The stored document that has its number. */
  known: Known | undefined;
}

export type Edits = Record<string, Partial<Reading>>;

export function numbersToAsk(uploads: readonly Upload[], edits: Edits): string[] {
  const read = uploads.flatMap(({ file }) => readingsOf(file.name).map(({ number }) => number));
  const typed = Object.values(edits).map(({ number }) => number?.trim() ?? "");
  return [...new Set([...read, ...typed])].filter((number) => number && !/\p{C}/u.test(number));
}

/** A file that is there already, by its name and size, shows that an interrupted lot is being dropped again. */
function revisionHolding(known: Known | undefined, uploads: readonly Upload[]): string | undefined {
  const last = known?.revisions.at(-1);
  return last?.files.some(({ name, size }) => uploads.some(({ file }) => file.name === name && file.size === size))
    ? last.label
    : undefined;
}

function labelFor(known: Known | undefined, uploads: readonly Upload[]): string {
  const last = known?.revisions.at(-1);
  return revisionHolding(known, uploads) ?? (last ? nextLabel(last.label) : "0");
}

const keyOf = ({ number, revision }: Reading): string => `${number}\n${revision}`.toLowerCase();

/** Files of one number and revision make a row, and so do all of a camera's pictures. What was typed has the last word. */
export function planRows(
  uploads: readonly Upload[],
  edits: Edits,
  stored: readonly Known[],
  photosTitle: string,
): Row[] {
  const find = (number: string): Known | undefined => stored.find(({ asked }) => asked === number.trim());
  const read = uploads.map((upload) => {
    const readings = readingsOf(upload.file.name);
    // Where both `GA-100` and `GA-100-B` are documents, `GA-100-B.pdf` is the second.
    return { upload, reading: readings.findLast(({ number }) => find(number)) ?? readings[0] };
  });
  const isAmbiguous = (own: Reading): boolean =>
    Boolean(own.title) &&
    read.some(
      ({ reading }) => keyOf(reading) === keyOf(own) && reading.title && !isSameLabel(reading.title, own.title),
    );

  const groups = new Map<string, { reading: Reading; uploads: Upload[] }>();
  for (const { upload, reading: first } of read) {
    const photo = isPhoto(upload.file.name);
    const reading = photo
      ? { ...first, title: photosTitle }
      : isAmbiguous(first) && !find(first.number)
        ? withTitleInNumber(first)
        : first;
    const key = photo ? "photos" : keyOf(reading);
    const group = groups.get(key) ?? { reading, uploads: [] };
    groups.set(key, {
      reading: { ...group.reading, title: group.reading.title || reading.title },
      uploads: [...group.uploads, upload],
    });
  }
  const photos = groups.get("photos");
  const namesake = photos && find(photos.reading.number);
  // Every camera counts from 1, so this is no revision of those.
  if (photos && namesake && !revisionHolding(namesake, photos.uploads))
    photos.reading.number += ` ${new Date(photos.uploads[0]?.file.lastModified ?? 0).toISOString().slice(0, 10)}`;

  const readings = [...groups.values()].map(({ reading }) => reading);
  return [...groups].map(([key, { reading, uploads }]) => {
    const number = edits[key]?.number ?? reading.number;
    const known = find(number);
    const title =
      reading.title ||
      readings.find((other) => other.number === reading.number && other.title)?.title ||
      reading.number;
    return {
      key,
      uploads,
      known,
      number,
      revision: edits[key]?.revision ?? (reading.revision || labelFor(known, uploads)),
      title: known?.title ?? edits[key]?.title ?? title,
    };
  });
}

export const documentOf = ({ known, number }: Row): string => known?.id ?? number.trim().toLowerCase();

/** Each document's rows, oldest revision first. */
export function byDocument(rows: readonly Row[]): Row[][] {
  return [...new Set(rows.map(documentOf))].map((name) =>
    rows.filter((row) => documentOf(row) === name).sort((a, b) => inUsualOrder(a.revision, b.revision)),
  );
}

export type Effect = "create" | "revise" | "older" | "join" | "namesake" | "superseded" | "refused";

export function effectOf(row: Row, rows: readonly Row[]): Effect {
  const { known, revision } = row;
  if (!known) return byDocument(rows).some(([first]) => first === row) ? "create" : "revise";
  if (known.refusal) return "refused";
  const current = known.revisions.findLast(({ draft }) => !draft);
  const same = known.revisions.find(({ label }) => isSameLabel(label, revision));
  if (!same) return current && inUsualOrder(revision, current.label) < 0 ? "older" : "revise";
  if (!same.draft && same !== current) return "superseded";
  return row.uploads.some(({ file }) => same.files.some(({ name }) => isSameLabel(name, file.name)))
    ? "namesake"
    : "join";
}
