import type { PassThrough } from "node:stream";
import { ZipFile } from "yazl";

/** Gives out the archive while `fill` adds to it. The signal tells `fill` that the reader has left. */
export async function* streamZip(
  fill: (zip: ZipFile, signal: AbortSignal) => Promise<void>,
): AsyncGenerator<Uint8Array> {
  const zip = new ZipFile();
  const output = zip.outputStream as PassThrough;
  const stop = new AbortController();
  // A failure cuts the archive short of its directory, so that no program opens a part as the whole.
  const fail = (error: Error): void => void output.destroy(error);
  zip.on("error", fail);
  const filling = fill(zip, stop.signal)
    .then(() => zip.end())
    .catch(fail);
  try {
    yield* output;
  } finally {
    stop.abort();
    await filling;
  }
}
