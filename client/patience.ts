import type { Fetch } from "./authorize.js";

const MOST_TRIES = 8;
const MOST_PAUSE_MS = 15_000;

export function pause(ms: number, signal?: AbortSignal | null): Promise<void> {
  return new Promise((resolve) => {
    const done = (): void => {
      clearTimeout(timer);
      signal?.removeEventListener("abort", done);
      resolve();
    };
    const timer = setTimeout(done, signal?.aborted ? 0 : ms);
    signal?.addEventListener("abort", done);
  });
}

async function isBusy(response: Response): Promise<boolean> {
  if (response.status !== 503) return false;
  const body = await response
    .clone()
    .json()
    .catch(() => undefined);
  return body?.error?.data?.reason === "SERVER_BUSY";
}

/** Asks a busy server again, for about a minute. Such a refusal has changed nothing; but a stream cannot be sent twice. */
export function patiently(send: Fetch): Fetch {
  return async (target, init) => {
    for (let tries = 1; ; tries++) {
      const response = await send(target, init);
      if (tries === MOST_TRIES || init?.body instanceof ReadableStream || !(await isBusy(response))) return response;
      const asked = 1000 * (Number(response.headers.get("retry-after")) || 1);
      // By chance, so that those who were refused together do not come back together.
      await pause(asked + Math.random() * Math.min(500 * 2 ** tries, MOST_PAUSE_MS), init?.signal);
    }
  };
}
