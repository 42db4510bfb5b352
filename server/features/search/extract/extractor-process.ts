import { type ChildProcess, fork } from "node:child_process";
import { join } from "node:path";
import type { Settings } from "@/server/platform/settings/load-settings";
import { confined, lowerPriority } from "@/server/platform/system/confine";
import { packageRoot } from "@/server/platform/system/package-root";
import type { Ending, Limits, Order } from "./messages";

export interface Plaintext {
  name: string;
  size: number;
  chunks: AsyncIterable<Buffer>;
}

interface Purpose {
  /** The worker that does the parsing. */
  thread: "read-text" | "draw-page";
  niceness: number;
  /** For each task. */
  seconds: number;
}

interface Outcome {
  ending: Ending;
  /** The process holds much memory, or is gone. */
  spent?: boolean;
}

interface Task<Found> {
  /** Goes to the thread, with the file's `name` and `bytes` if there is a file. */
  order: object;
  file?: Plaintext;
  hear(found: Found): void;
}

function launch(settings: Settings, { thread, niceness }: Purpose): ChildProcess {
  const limits: Limits = {
    memoryBytes: settings.MAX_EXTRACT_MEMORY_BYTES,
    unpackedBytes: settings.MAX_EXTRACT_BYTES,
    characters: settings.MAX_EXTRACT_CHARACTERS,
  };
  const [execPath, ...execArgv] = confined(process.execPath);
  // It parses what strangers wrote, so it gets no setting or key, and what it prints goes nowhere.
  const child = fork(join(packageRoot(), "dist/extractor.worker.js"), [JSON.stringify(limits), thread], {
    env: {} as NodeJS.ProcessEnv,
    execPath,
    execArgv,
    serialization: "advanced",
    stdio: ["ignore", "ignore", "ignore", "ipc"],
  });
  // `run` hears of any failure that matters.
  child.on("error", () => {});
  lowerPriority(child, niceness);
  return child;
}

async function feed(child: ChildProcess, order: object, file?: Plaintext): Promise<void> {
  // A process that is gone has said why, or its exit will.
  const send = (next: Order | object): Promise<boolean> =>
    new Promise((sent) => child.send(next, (error) => sent(!error)));
  if (file) {
    await send({ size: file.size });
    for await (const chunk of file.chunks) if (!(await send({ chunk }))) return;
  }
  await send(file ? { ...order, name: file.name } : order);
}

/** Does one task at a time in a process of its own, which starts with the first and lasts until `close`. */
export class ExtractorProcess<Found extends object> {
  private child: ChildProcess | undefined;

  constructor(
    private readonly settings: Settings,
    private readonly purpose: Purpose,
  ) {}

  get isRunning(): boolean {
    return this.child?.connected === true;
  }

  /** Rejects if the bytes cannot be had, or if the process dies without saying why. */
  async run({ order, file, hear }: Task<Found>, stopped?: AbortSignal): Promise<Outcome> {
    stopped?.throwIfAborted();
    const child = this.child?.connected ? this.child : launch(this.settings, this.purpose);
    this.child = child;
    const undo: (() => void)[] = [];
    try {
      return await new Promise<Outcome>((resolve, reject) => {
        const listen = (message: Found | Outcome): void => ("ending" in message ? resolve(message) : hear(message));
        const lose = (): void => reject(new Error("The extractor ended before it had read the file"));
        const timer = setTimeout(resolve, this.purpose.seconds * 1000, { ending: "too-large", spent: true });
        child.on("message", listen).on("close", lose).on("error", reject);
        stopped?.addEventListener("abort", lose);
        undo.push(
          () => clearTimeout(timer),
          () => child.off("message", listen).off("close", lose).off("error", reject),
          () => stopped?.removeEventListener("abort", lose),
        );
        feed(child, order, file).catch(reject);
      });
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
