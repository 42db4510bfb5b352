import { type DetailedError, type HttpRequest, type HttpResponse, Upload } from "tus-js-client";
import { type Failure, failureFrom } from "./failure";
import { sessionFetch } from "./session";
import { api } from "./trpc";
import { bookmarkOf } from "./upload-bookmark";

/** The first piece takes half a minute at 64 kbit/s. The later ones are sized to take about `ms`. */
const PIECE = { least: 2 ** 18, most: 2 ** 26, ms: 10_000 };
/** A connection can die without a word. */
const TIMEOUT_MS = 120_000;
/** About ten minutes, counted anew whenever a piece gets through. */
const RETRY_DELAYS = [0, 1000, 2000, 3000, ...Array<number>(120).fill(5000)];

const PASSING = ["UPLOAD_OFFSET_DIFFERS", "UPLOAD_BUSY", "UPLOAD_INTERRUPTED", "RATE_LIMITED", "TOO_MANY_AT_ONCE"];

/** Without `data` the answer was not Bollard's, or there was none. */
const mayPass = ({ data }: Failure): boolean =>
  !data || data.httpStatus === 401 || data.httpStatus === 503 || PASSING.includes(data.reason ?? "");

function failureOf(error: Error): Error & Failure {
  const { causingError } = error as DetailedError;
  return causingError instanceof Error ? causingError : error;
}

/** The library would take any refusal of HEAD, even a proxy's 502, as a reason to send everything again. */
async function throwIfRefused(request: HttpRequest, response: HttpResponse): Promise<void> {
  const status = response.getStatus();
  if (status < 400 || (status === 404 && request.getMethod() === "HEAD")) return;
  // Any call renews an expired access token, or leaves for the sign-in page.
  if (status === 401) await api.auth.sessions.keepAlive.mutate();
  throw failureFrom(response.getBody());
}

export async function sendInPieces(
  file: File,
  metadata: Record<string, string>,
  onProgress: (share: number) => void,
  signal: AbortSignal,
): Promise<{ id: string }> {
  const bookmark = await bookmarkOf(file, metadata);
  signal.throwIfAborted();
  let sentAt = 0;

  function discard(): void {
    bookmark.remove();
    // If this does not get through, the server sweeps it.
    if (upload.url)
      sessionFetch(upload.url, { method: "DELETE", headers: { "tus-resumable": "1.0.0" } }).catch(() => {});
  }

  const upload: Upload = new Upload(file, {
    endpoint: "/api/uploads",
    uploadUrl: bookmark.url,
    metadata,
    chunkSize: PIECE.least,
    retryDelays: RETRY_DELAYS,
    // The library's own bookmark would hold the file's name.
    storeFingerprintForResuming: false,
    onUploadUrlAvailable: () => void (upload.url && bookmark.save(upload.url)),
    onBeforeRequest(request) {
      signal.throwIfAborted();
      sentAt = performance.now();
      const xhr: XMLHttpRequest = request.getUnderlyingObject();
      xhr.timeout = TIMEOUT_MS;
      xhr.ontimeout = (event): void => xhr.onerror?.(event);
    },
    onAfterResponse: throwIfRefused,
    onProgress: (sent, total) => onProgress(total ? sent / total : 1),
    onChunkComplete(bytes) {
      const fitting = Math.min((bytes * PIECE.ms) / (performance.now() - sentAt), bytes * 4, PIECE.most);
      upload.options.chunkSize = Math.max(2 ** Math.floor(Math.log2(fitting)), PIECE.least);
    },
    onShouldRetry(error) {
      upload.options.chunkSize = PIECE.least;
      return mayPass(failureOf(error));
    },
  });

  return new Promise((resolve, reject) => {
    function cancel(): void {
      void upload.abort();
      discard();
      reject(signal.reason);
    }
    upload.options.onSuccess = ({ lastResponse }): void => {
      signal.removeEventListener("abort", cancel);
      bookmark.remove();
      resolve({ id: lastResponse.getHeader("Bollard-File-Id") ?? "" });
    };
    upload.options.onError = (error): void => {
      signal.removeEventListener("abort", cancel);
      const failure = failureOf(error);
      if (!mayPass(failure) && (failure.data?.httpStatus ?? 0) < 500) discard();
      reject(failure);
    };
    signal.addEventListener("abort", cancel);
    upload.start();
  });
}
