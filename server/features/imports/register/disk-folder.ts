import { createHash } from "node:crypto";
import { constants } from "node:fs";
import { type FileHandle, open, readdir, realpath } from "node:fs/promises";
import { join } from "node:path";
import { AppError } from "@/server/platform/errors/app-error";
import { OperatorError } from "@/server/platform/errors/operator-error";
import type { Folder } from "./folder";

export interface DiskFolder extends Folder {
  read(path: string): AsyncIterable<Buffer>;
}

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

async function openInside(root: string, name: string): Promise<{ handle: FileHandle; size: number }> {
  const unreadable = ({ code = "" }: NodeJS.ErrnoException): never => {
    throw new AppError("FILE_UNREADABLE", { values: { name, code } });
  };
  const path = join(root, name);
  // Asked at each opening, because a folder may have become a link since it was listed.
  if ((await realpath(path).catch(unreadable)) !== path) throw new AppError("NOT_A_PLAIN_FILE", { values: { name } });
  // Without O_NONBLOCK, opening a named pipe would wait for ever.
  const handle = await open(path, constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK).catch(unreadable);
  const stats = await handle.stat();
  if (stats.isFile()) return { handle, size: stats.size };
  await handle.close();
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

  async function* read(path: string, end?: number): AsyncGenerator<Buffer> {
    yield* (await openInside(root, path)).handle.createReadStream({ end });
  }

  return {
    paths,
    read,
    async inspect(path) {
      const { handle, size } = await openInside(root, path);
      await handle.close();
      return {
        size,
        async head(length) {
          const chunks: Buffer[] = [];
          for await (const chunk of read(path, length - 1)) chunks.push(chunk);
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
