import { parentPort, workerData } from "node:worker_threads";
import { termsOfContents } from "../text/content-terms";
import { fold } from "../text/fold";
import { type Ending, type FileKind, type Finding, type Limits, StoppedReading } from "./messages";
import { readOffice } from "./read-office";
import { readPdf } from "./read-pdf";
import { readPlain } from "./read-plain";

const limits: Limits = workerData;
const readers: Record<FileKind, (bytes: Buffer, limits: Limits) => AsyncIterable<string>> = {
  pdf: readPdf,
  office: readOffice,
  text: readPlain,
};

const report = (finding: Finding): void => parentPort?.postMessage(finding);

/** Reports as it goes, so that a file which is stopped at a limit is still found by its beginning. */
async function readTerms(kind: FileKind, bytes: Buffer): Promise<Ending> {
  const seen = new Set<string>();
  for await (const text of readers[kind](bytes, limits)) {
    const terms: string[] = [];
    for (const term of termsOfContents(fold(text))) {
      if (seen.has(term)) continue;
      if (seen.add(term).size > limits.terms) break;
      terms.push(term);
    }
    if (terms.length > 0) report({ terms });
    if (seen.size > limits.terms) return "too-large";
  }
  return "complete";
}

parentPort?.on("message", async ({ kind, bytes }: { kind: FileKind; bytes: ArrayBuffer }) => {
  const ending = await readTerms(kind, Buffer.from(bytes)).catch(
    (error): Ending => (error instanceof StoppedReading ? error.ending : "unreadable"),
  );
  report({ ending });
});
