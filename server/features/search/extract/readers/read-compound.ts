import { openCompoundFile, wrapsEncryptedPackage } from "@/server/platform/tables/containers/compound-file";
import { workbookStream, xlsSheets } from "@/server/platform/tables/xls/read-xls";
import { type Limits, type Piece, StoppedReading } from "../messages";
import { readDoc } from "./read-doc";
import { forSearch, readSheets } from "./read-sheets";

/** doc, xls and msg share a container, and are known by the streams in it. */
export async function* readCompound(bytes: Buffer, limits: Limits): AsyncGenerator<Piece> {
  let streams: Map<string, () => Buffer>;
  try {
    streams = openCompoundFile(bytes);
  } catch (error) {
    throw wrapsEncryptedPackage(bytes) ? new StoppedReading("password") : error;
  }
  if (streams.has("encryptedpackage")) throw new StoppedReading("password");
  if (streams.has("worddocument")) return yield* readDoc(streams);
  if (streams.has("__properties_version1.0")) return yield* (await import("./read-msg")).readMsg(bytes);
  const workbook = workbookStream(streams);
  if (!workbook) throw new StoppedReading("unsupported");
  yield* readSheets(await xlsSheets(workbook, forSearch(limits)));
}
