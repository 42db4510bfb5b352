import { parentPort, workerData } from "node:worker_threads";
import type { Finding } from "./messages";
import { readFile } from "./read-file";

const report = (finding: Finding): void => parentPort?.postMessage(finding);

parentPort?.on("message", async ({ name, bytes }: { name: string; bytes: ArrayBuffer }) => {
  report({ ending: await readFile({ name, bytes: Buffer.from(bytes) }, workerData, report) });
});
