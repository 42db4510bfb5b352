import { parentPort, workerData } from "node:worker_threads";
import { type InnerFile, type Scan, StoppedReading } from "../extract/messages";
import { innerFileAt } from "../extract/read-file";
import { type OpenScans, openScans } from "./open-scans";

// A file's bytes come with the first of its pages, and stay for the others.

let outer: InnerFile = { name: "", bytes: Buffer.alloc(0) };
let open: { path: string; name: string; scans: OpenScans } | undefined;

async function draw({ scan, name, bytes }: { scan: Scan; name?: string; bytes: ArrayBuffer }): Promise<void> {
  if (name !== undefined) outer = { name, bytes: Buffer.from(bytes) };
  const path = scan.path.join();
  if (name !== undefined || open?.path !== path) {
    open?.scans.close();
    open = undefined;
    // The reader of PDFs takes away the bytes that it is given.
    const source = path ? { ...outer, bytes: Buffer.from(outer.bytes) } : outer;
    const file = await innerFileAt(source, scan.path, workerData);
    open = { path, name: file.name, scans: await openScans(file) };
  }
  const drawn = await open.scans.draw(scan.page);
  if (drawn) parentPort?.postMessage({ ...drawn, within: path ? open.name : undefined });
}

parentPort?.on("message", async (order) => {
  const ending = await draw(order).then(
    () => "complete",
    (error) => (error instanceof StoppedReading ? error.ending : "unreadable"),
  );
  parentPort?.postMessage({ ending });
});
