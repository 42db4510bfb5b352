import { constants, type FileHandle, mkdir, open, readdir, rename, rm, stat } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { borrowBuffer, giveBack, takeOver } from "@/server/platform/system/buffer-pool";
import { isStoredName, keyOf, type Storage } from "./storage";

const READ_SIZE = 1024 * 1024;
/** A segment and its tag. */
const WRITES_BEHIND = 2;

export function createDiskStorage(directory: string): Storage {
  const root = resolve(directory);

  const pathOf = (name: string): string => join(root, keyOf(name));

  return {
    write: async (name, chunks) => writeDurably(pathOf(name), chunks),
    append: async (name, chunks) => appendDurably(pathOf(name), chunks),
    read: (name, start, end) => readRange(pathOf(name), start, end),
    size: async (name) => sizeOf(pathOf(name)),
    list: (prefix) =>
      readdir(join(root, prefix)).then(
        (names) => names.filter(isStoredName),
        (error) => (error.code === "ENOENT" ? [] : Promise.reject(error)),
      ),
    async remove(name) {
      await rm(partialPath(pathOf(name)), { force: true });
      await rm(pathOf(name), { force: true });
    },
  };
}

function partialPath(path: string): string {
  return `${path}.partial`;
}

async function writeDurably(path: string, chunks: AsyncIterable<Uint8Array>): Promise<void> {
  const folder = dirname(path);
  const firstCreated = await mkdir(folder, { recursive: true, mode: 0o700 });
  // Only one writer can hold the partial file, so nobody can take the name between the check and the rename.
  let written = partialPath(path);
  const file = await open(written, "wx", 0o600);
  try {
    if ((await sizeOf(path)) !== null) throw Object.assign(new Error(`${path} already exists`), { code: "EEXIST" });
    await writeChunks(file, chunks);
    await file.sync();
    await file.close();
    await rename(written, path);
    written = path;
    // The folder's parent is synced even if the folder was there: the write that made it may still be running.
    await syncFolders(folder, dirname(firstCreated ?? folder));
  } catch (error) {
    // A failure to clean up must not hide the cause.
    await file.close().catch(() => {});
    await rm(written, { force: true }).catch(() => {});
    throw error;
  }
}

async function appendDurably(path: string, chunks: AsyncIterable<Uint8Array>): Promise<void> {
  // Not "a", which would bring back a file that has been removed.
  const file = await open(path, constants.O_WRONLY | constants.O_APPEND);
  try {
    await writeChunks(file, chunks);
    await file.datasync();
  } finally {
    await file.close();
  }
}

/** Lets the source make the next chunks while the last ones are written, in order. */
async function writeChunks(file: FileHandle, chunks: AsyncIterable<Uint8Array>): Promise<void> {
  const underWay: Promise<void>[] = [];
  let last = Promise.resolve();
  try {
    for await (const chunk of chunks) {
      const kept = takeOver(chunk);
      last = last.then(() => writeWhole(file, kept));
      // A failure is heard below, perhaps after a long wait for the source.
      last.catch(() => {});
      if (underWay.push(last) > WRITES_BEHIND) await underWay.shift();
    }
  } finally {
    await last;
  }
}

async function writeWhole(file: FileHandle, chunk: Uint8Array): Promise<void> {
  for (let written = 0; written < chunk.length; ) written += (await file.write(chunk, written)).bytesWritten;
  giveBack(chunk);
}

async function syncFolders(innermost: string, outermost: string): Promise<void> {
  const folder = await open(innermost, "r");
  try {
    await folder.sync();
  } finally {
    await folder.close();
  }
  if (innermost !== outermost) await syncFolders(dirname(innermost), outermost);
}

async function* readRange(path: string, start: number, end: number): AsyncGenerator<Uint8Array> {
  const file = await open(path, "r");
  async function readAt(position: number): Promise<Uint8Array> {
    if (position >= end) return new Uint8Array(0);
    const chunk = borrowBuffer(Math.min(READ_SIZE, end - position));
    return chunk.subarray(0, (await file.read(chunk, 0, chunk.length, position)).bytesRead);
  }
  try {
    for (let position = start, chunk = await readAt(start); chunk.length > 0; ) {
      position += chunk.length;
      // The disk works on the next while this one is decrypted and sent. A failure is heard below.
      const next = readAt(position);
      next.catch(() => {});
      yield chunk;
      chunk = await next;
    }
  } finally {
    await file.close();
  }
}

async function sizeOf(path: string): Promise<number | null> {
  try {
    return (await stat(path)).size;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOENT") return null;
    throw error;
  }
}
