import { once } from "node:events";
import { PassThrough } from "node:stream";
import { pipeline } from "node:stream/promises";
import { streamZip } from "@/server/platform/system/stream-zip";

export interface ZipEntry {
  path: string;
  time: Date;
  size: number;
  chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
}

/** Asks for an entry only once the one before it has gone out. Nothing is compressed: PDFs and drawings already are. */
export function writeZip(entries: AsyncIterable<ZipEntry>): AsyncGenerator<Uint8Array> {
  return streamZip(async (zip, signal) => {
    for await (const { path, time, size, chunks } of entries) {
      const part = new PassThrough();
      zip.addReadStream(part, path, { mtime: time, size, compress: false });
      await Promise.all([pipeline(chunks, part, { signal }), once(part, "end", { signal })]);
    }
  });
}
