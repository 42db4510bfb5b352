import { type ChildProcess, fork } from "node:child_process";
import { constants, setPriority } from "node:os";
import { join } from "node:path";
import type { Settings } from "@/server/platform/settings/load-settings";
import { packageRoot } from "@/server/platform/system/package-root";
import type { TextPart } from "../text/parts";
import type { Ending, Finding, Limits, Order, Scan } from "./messages";

export interface Extraction {
  parts: TextPart[];
  scans: Scan[];
  ending: Ending;
}

export const nothingRead = (ending: Ending): Extraction => ({ parts: [], scans: [], ending });

interface Plaintext {
  name: string;
  size: number;
  chunks: AsyncIterable<Buffer>;
}

function launch(settings: Settings): ChildProcess {
  const limits: Limits = {
    memoryBytes: settings.MAX_EXTRACT_MEMORY_BYTES,
    unpackedBytes: settings.MAX_EXTRACT_BYTES,
    characters: settings.MAX_EXTRACT_CHARACTERS,
  };
  // It parses what strangers wrote, so it gets no setting or key, and what it prints goes nowhere.
  const child = fork(join(packageRoot(), "dist/extractor.worker.js"), [JSON.stringify(limits)], {
    env: {} as NodeJS.ProcessEnv,
    execArgv: [],
    serialization: "advanced",
    stdio: ["ignore", "ignore", "ignore", "ipc"],
  });
  // `extract` hears of any failure that matters.
  child.on("error", () => {});
  try {
    if (child.pid) setPriority(child.pid, constants.priority.PRIORITY_BELOW_NORMAL);
  } catch {
    // The server already runs lower than that.
  }
  return child;
}

async function feed(child: ChildProcess, { name, size, chunks }: Plaintext): Promise<void> {
  // A process that is gone has said why, or its exit will.
  const send = (order: Order): Promise<boolean> => new Promise((sent) => child.send(order, (error) => sent(!error)));
  await send({ size });
  for await (const chunk of chunks) if (!(await send({ chunk }))) return;
  await send({ name });
}

/** Reads one file at a time in a process of its own, which starts with the first and lasts until `close`. */
export class Extractor {
  private child: ChildProcess | undefined;

  constructor(private readonly settings: Settings) {}

  /** Rejects if the bytes cannot be had, or if the process dies without saying why. */
  async extract(file: Plaintext, stopped?: AbortSignal): Promise<Extraction> {
    stopped?.throwIfAborted();
    const child = this.child?.connected ? this.child : launch(this.settings);
    this.child = child;
    const found = nothingRead("complete");
    const undo: (() => void)[] = [];
    try {
      const { ending, spent } = await new Promise<{ ending: Ending; spent?: boolean }>((resolve, reject) => {
        const hear = (finding: Finding): void => {
          if ("part" in finding) found.parts.push(finding.part);
          else if ("scan" in finding) found.scans.push(finding.scan);
          else resolve(finding);
        };
        const lose = (): void => reject(new Error("The extractor ended before it had read the file"));
        const timer = setTimeout(resolve, this.settings.MAX_EXTRACT_SECONDS * 1000, {
          ending: "too-large",
          spent: true,
        });
        child.on("message", hear).on("close", lose).on("error", reject);
        stopped?.addEventListener("abort", lose);
        undo.push(
          () => clearTimeout(timer),
          () => child.off("message", hear).off("close", lose).off("error", reject),
          () => stopped?.removeEventListener("abort", lose),
        );
        feed(child, file).catch(reject);
      });
      if (spent) this.close();
      return { ...found, ending };
    } catch (error) {
      this.close();
      throw error;
    } finally {
      for (const step of undo) step();
    }
  }

  close(): void {
    this.child?.kill("SIGKILL");
    this.child = undefined;
  }
}
