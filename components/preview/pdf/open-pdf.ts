import {
  GlobalWorkerOptions,
  getDocument,
  PDFDataRangeTransport,
  type PDFDocumentProxy,
  version,
} from "pdfjs-dist/legacy/build/pdf.mjs";
import type { Failure } from "@/components/api/failure";
import { fetchBytes, Unshowable } from "../viewer";

const ASSETS = `/api/pdfjs/${version}`;
/** The server decrypts a whole segment of 1 MiB for any range, so much smaller ones would waste its time. */
const RANGE_BYTES = 2 ** 19;

GlobalWorkerOptions.workerSrc = `${ASSETS}/legacy/build/pdf.worker.min.mjs`;

/**
 * Reads only the parts that are shown, through requests of our own, which renew an expired token. pdf.js cannot
 * be told that one has failed, and would wait for ever: `onFailure` must end the preview.
 */
export function openPdf(
  file: { id: string; size: number },
  signal: AbortSignal,
  onFailure: (failure: Failure) => void,
): Promise<PDFDocumentProxy> {
  const range = new PDFDataRangeTransport(file.size, null);
  range.requestDataRange = (start, end) => {
    fetchBytes(file.id, signal, { start, end }).then(
      (bytes) => signal.aborted || range.onDataRange(start, new Uint8Array(bytes)),
      (failure) => signal.aborted || onFailure(failure),
    );
  };
  const task = getDocument({
    range,
    rangeChunkSize: RANGE_BYTES,
    disableAutoFetch: true,
    disableStream: true,
    // The CSP allows neither.
    isEvalSupported: false,
    useWasm: false,
    // Else a font that the file leaves out would differ from device to device.
    useSystemFonts: false,
    cMapUrl: `${ASSETS}/cmaps/`,
    standardFontDataUrl: `${ASSETS}/standard_fonts/`,
    wasmUrl: `${ASSETS}/wasm/`,
  });
  signal.addEventListener("abort", () => void task.destroy());
  return task.promise.catch((error: Error) => {
    if (error.name === "PasswordException") throw new Unshowable("password");
    // What the file causes comes from the worker as one of its exceptions. The rest is a worker that did not load.
    throw error.name.endsWith("Exception") ? new Unshowable("damaged") : error;
  });
}
