import { createHash } from "node:crypto";
import { closeSync, constants, fstatSync, openSync, readSync, realpathSync } from "node:fs";
import { readdir, realpath } from "node:fs/promises";
import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { AppError } from "@/server/platform/errors/app-error";
import { OperatorError } from "@/server/platform/errors/operator-error";
import type { Folder } from "./folder";

export interface DiskFolder extends Folder {
  read(path: string): AsyncIterable<Buffer>;
  /** As it was when the file was inspected. */
  sizeOf(path: string): number;
}

const READ_SIZE = 2 ** 16;

/** A link is listed, so that a row which names it is told why it is refused, but never followed. */
async function listInto(paths: string[], root: string, prefix: string): Promise<void> {
  for (const entry of await readdir(join(root, prefix), { withFileTypes: true })) {
    const path = prefix + entry.name;
    if (!entry.isDirectory()) paths.push(path);
    // Such as lost+found. A row that names a file in it is told that the file was not found.
    else
      await listInto(paths, root, `${path}/`).catch((error) => (error.code === "EACCES" ? 0 : Promise.reject(error)));
  }
}

// Files are opened and read synchronously: the command has nothing else to attend to, and handing each call to another
// thread costs several times what the call does.
function openInside(root: string, name: string): { fd: number; size: number } {
  const path = join(root, name);
  let fd: number | undefined;
  try {
    // Asked at each opening, because a folder may have become a link since it was listed.
    const isDirect = realpathSync.native(path) === path;
    // Without O_NONBLOCK, opening a named pipe would wait for ever.
    if (isDirect) fd = openSync(path, constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK);
  } catch (error) {
    throw new AppError("FILE_UNREADABLE", { values: { name, code: (error as NodeJS.ErrnoException).code ?? "" } });
  }
  if (fd !== undefined) {
    const stats = fstatSync(fd);
    if (stats.isFile()) return { fd, size: stats.size };
    closeSync(fd);
  }
  throw new AppError("NOT_A_PLAIN_FILE", { values: { name } });
}

/** For the command line only: no request ever names a folder of the server. */
export async function openDiskFolder(folder: string): Promise<DiskFolder> {
  const unreadable = ({ code, path }: NodeJS.ErrnoException): never => {
    const cause = code === "ENOENT" || code === "ENOTDIR" ? "there is no such folder" : code;
    throw new OperatorError(`Cannot read ${path ?? folder}: ${cause}.`);
  };
  const root = await realpath(folder).catch(unreadable);
  const paths: string[] = [];
  await listInto(paths, root, "").catch(unreadable);

  const sizes = new Map<string, number>();

  async function* read(path: string, most = Number.POSITIVE_INFINITY): AsyncGenerator<Buffer> {
    const { fd, size } = openInside(root, path);
    try {
      for (let position = 0; position < most; ) {
        const chunk = Buffer.allocUnsafe(Math.min(READ_SIZE, size + 1, most - position));
        const length = readSync(fd, chunk);
        if (length === 0) return;
        position += length;
        yield chunk.subarray(0, length);
        // Or nobody would hear a signal until a large file had been hashed.
        if (length === READ_SIZE && position < most) await setImmediate();
      }
    } finally {
      closeSync(fd);
    }
  }

  return {
    paths,
    read,
    sizeOf: (path) => sizes.get(path) ?? 0,
    async inspect(path) {
      const { fd, size } = openInside(root, path);
      closeSync(fd);
      sizes.set(path, size);
      return {
        size,
        async head(length) {
          const chunks: Buffer[] = [];
          for await (const chunk of read(path, length)) chunks.push(chunk);
          return Buffer.concat(chunks);
        },
        async sha256() {
          const hash = createHash("sha256");
          for await (const chunk of read(path)) hash.update(chunk);
          return hash.digest("hex");
        },
      };
    },
  };
}
