import { type Entry, fromBufferPromise } from "yauzl";
import { Archive } from "@/server/platform/tables/containers/archive";
import { isOpenDocument } from "@/server/platform/tables/ods/open-document";
import { type Limits, type Piece, StoppedReading } from "../messages";
import { CONTENT_TYPES, readOffice } from "./read-office";
import { readOpenDocument } from "./read-open-document";
import { readZipEntries } from "./read-zip-entries";

const MOST_ENTRIES = 20_000;

/** Office's files and OpenDocument's are ZIPs too, and are known by the names in them. */
export async function* readZipped(bytes: Buffer, limits: Limits): AsyncGenerator<Piece> {
  const zip = await fromBufferPromise(bytes, { decodeStrings: false });
  const entries: Entry[] = [];
  let failure: unknown;
  try {
    for await (const entry of zip.eachEntry())
      if (entries.push(entry) > MOST_ENTRIES) throw new StoppedReading("too-large");
  } catch (error) {
    failure = error;
  }
  const names = new Set(entries.map((entry) => entry.fileNameRaw.toString("latin1").toLowerCase()));
  const parts = { has: (path: string): boolean => names.has(path.toLowerCase()) };
  if (isOpenDocument(parts)) yield* readOpenDocument(await Archive.open(bytes, limits.unpackedBytes), limits);
  else if (parts.has(CONTENT_TYPES) || parts.has("word/document.xml"))
    yield* readOffice(await Archive.open(bytes, limits.unpackedBytes), limits);
  else yield* readZipEntries(zip, entries, limits);
  if (failure) throw failure;
}
