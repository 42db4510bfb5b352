import { spawn, spawnSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { fstatSync, mkdtempSync, readdirSync, rmSync, statSync } from "node:fs";
import { type FileHandle, open } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { createDiskStorage } from "@/server/platform/storage/disk";
import { newStoredName, type Storage } from "@/server/platform/storage/storage";
import { collect, inChunks } from "@/tests/support/byte-streams";

const name = newStoredName();
const bytes = randomBytes(700_000);
let scratch: string;
let root: string;
let storage: Storage;

beforeEach(() => {
  scratch = mkdtempSync(join(tmpdir(), "bollard-storage-"));
  root = join(scratch, "files");
  storage = createDiskStorage(root);
});

afterEach(() => {
  vi.restoreAllMocks();
  rmSync(scratch, { recursive: true });
});

const folder = (): string => join(root, name.slice(0, 2));
const readAll = (): Promise<Buffer> => collect(storage.read(name, 0, 1_000_000));

/** Node's arguments for a process that stores what the body of an async generator yields. */
function writerArguments(generatorBody: string): string[] {
  const script = `
    import { createDiskStorage } from "@/server/platform/storage/disk";
    async function* chunks() { ${generatorBody} }
    await createDiskStorage(${JSON.stringify(root)}).write("${name}", chunks()).catch(({ code }) => console.log(code));`;
  return ["--import", "tsx", "--input-type=module", "--eval", script];
}

test("a stored file gives back any range, and stops at its end", async () => {
  await storage.write(name, inChunks(bytes));
  expect(await storage.size(name)).toBe(bytes.length);
  for (const [start = 0, end = 0] of [
    [0, 700_000],
    [5, 5],
    [1, 300_000],
    [699_999, 700_001],
    [800_000, 800_001],
  ]) {
    expect(bytes.subarray(start, end).equals(await collect(storage.read(name, start, end)))).toBe(true);
  }
});

test("only the owner can open files and folders", async () => {
  await storage.write(name, inChunks(bytes));
  const modes = [root, folder(), join(folder(), name)].map((path) => statSync(path).mode & 0o777);
  expect(modes).toEqual([0o700, 0o700, 0o600]);
});

test("a write resolves only after the file, and then each folder that leads to it, is synced", async () => {
  const handle = await open(scratch);
  await handle.close();
  const synced: number[] = [];
  vi.spyOn(Object.getPrototypeOf(handle) as FileHandle, "sync").mockImplementation(async function (this: FileHandle) {
    await new Promise(setImmediate);
    synced.push(fstatSync(this.fd).ino);
  });
  await storage.write(name, inChunks(bytes));
  expect(synced).toEqual([join(folder(), name), folder(), root, scratch].map((path) => statSync(path).ino));
});

test("a name is written once, whether the second write comes at the same time or later", async () => {
  const race = await Promise.allSettled([storage.write(name, inChunks(bytes)), storage.write(name, inChunks(bytes))]);
  expect(race.map(({ status }) => status).sort()).toEqual(["fulfilled", "rejected"]);
  await expect(storage.write(name, inChunks(Buffer.from("other")))).rejects.toMatchObject({ code: "EEXIST" });
  expect(bytes.equals(await readAll())).toBe(true);
  expect(readdirSync(folder())).toEqual([name]);
});

test("a source that fails half-way leaves nothing, and its error is passed on", async () => {
  const failure = new Error("connection lost");
  async function* dropped(): AsyncGenerator<Uint8Array> {
    yield bytes;
    throw failure;
  }
  await expect(storage.write(name, dropped())).rejects.toBe(failure);
  expect(readdirSync(folder())).toEqual([]);
});

test("running out of room in the last chunk fails the write and leaves nothing", () => {
  // Like a full disk, a file size limit first cuts a write short and only then reports an error.
  const writer = [process.execPath, ...writerArguments("yield Buffer.alloc(3_000_000);")];
  const { stdout } = spawnSync("sh", ["-c", 'ulimit -f 2048 && exec "$@"', "sh", ...writer], { encoding: "utf8" });
  expect(stdout.trim()).toBe("EFBIG");
  expect(readdirSync(folder())).toEqual([]);
});

test("what a killed write left is not taken for a file, and remove clears it", async () => {
  const stalls =
    "yield Buffer.alloc(100); console.log('written'); await new Promise((done) => setTimeout(done, 60_000));";
  const writer = spawn(process.execPath, writerArguments(stalls));
  await once(writer.stdout, "data");
  writer.kill("SIGKILL");
  await once(writer, "exit");

  expect(readdirSync(folder())).toHaveLength(1);
  expect(await storage.size(name)).toBeNull();
  await storage.remove(name);
  expect(readdirSync(folder())).toEqual([]);
});

test("a removed file is missing, and removing a missing file is no error", async () => {
  await storage.remove(name);
  await storage.write(name, inChunks(bytes));
  await storage.remove(name);
  await storage.remove(name);
  expect(await storage.size(name)).toBeNull();
  await expect(readAll()).rejects.toMatchObject({ code: "ENOENT" });
});

test("an abandoned read closes its file", async () => {
  await storage.write(name, inChunks(bytes));
  const openBefore = readdirSync("/dev/fd").length;
  for await (const _chunk of storage.read(name, 0, bytes.length)) break;
  expect(readdirSync("/dev/fd")).toHaveLength(openBefore);
});

test("a name that is not a stored name never becomes a path", async () => {
  await expect(storage.write("../outside", inChunks(bytes))).rejects.toThrow("32 hex digits");
  await expect(storage.remove("../outside")).rejects.toThrow("32 hex digits");
  expect(readdirSync(scratch)).toEqual([]);
});
