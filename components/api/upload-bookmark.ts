const PREFIX = "bollard-upload:";
/** Well past the day for which the server keeps an upload that has stopped. */
const KEEP_MS = 7 * 86_400_000;
const SAMPLE_BYTES = 65_536;

/** The address of an unfinished upload, kept across reloads. */
export interface Bookmark {
  url: string | undefined;
  save(url: string): void;
  remove(): void;
}

/** Where a browser refuses storage, uploads still work, but begin again after a reload. */
function withStorage<T>(use: (storage: Storage) => T): T | undefined {
  try {
    return use(localStorage);
  } catch {
    return undefined;
  }
}

function dropOld(storage: Storage): void {
  for (const [key, value] of Object.entries(storage))
    if (key.startsWith(PREFIX) && Date.now() - JSON.parse(value).savedAt > KEEP_MS) storage.removeItem(key);
}

/** Kept under a hash. Some of the content goes into it, so that guessing names does not reveal which one it is. */
export async function bookmarkOf(file: File, metadata: Record<string, string>): Promise<Bookmark> {
  const facts = JSON.stringify([metadata, file.size, file.lastModified]);
  const sample = new Blob([facts, file.slice(0, SAMPLE_BYTES), file.slice(-SAMPLE_BYTES)]);
  const digest = await crypto.subtle.digest("SHA-256", await sample.arrayBuffer());
  const key = PREFIX + btoa(String.fromCharCode(...new Uint8Array(digest)));
  withStorage(dropOld);
  return {
    url: withStorage((storage) => JSON.parse(storage.getItem(key) ?? "{}").url),
    save: (url) => withStorage((storage) => storage.setItem(key, JSON.stringify({ url, savedAt: Date.now() }))),
    remove: () => withStorage((storage) => storage.removeItem(key)),
  };
}
