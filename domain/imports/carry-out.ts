import type { Problem } from "./problem";

// The command and the page both run this.

export interface NewDocument {
  project: string;
  contract?: string | null;
  number: string;
  title: string;
  type?: string | null;
  date?: string | null;
  originator?: string;
  recipients: string[];
  internal: boolean;
  tags: string[];
}

export interface FileToAdd {
  row: number;
  revision: string;
  revisionDate?: string;
  path: string;
  name: string;
}

export interface Task {
  row: number;
  /** One to create, or the id of one that exists. */
  document: NewDocument | string;
  /** Oldest revision first. */
  files: FileToAdd[];
}

export type Created = { id: string } | { cause: string };

/** A refusal is returned as its cause. Whatever is thrown stops the import. */
export interface Writer {
  create(documents: NewDocument[]): Promise<Created[]>;
  attach(documentId: string, file: FileToAdd): Promise<{ cause: string } | undefined>;
  /** Whether the file gains by being attached at the same moment as a whole batch of others. */
  sharesWork?(file: FileToAdd): boolean;
  onProgress(done: number, total: number): void;
}

export interface Outcome {
  added: { documents: number; files: number };
  errors: Problem[];
}

export const BATCH_SIZE = 50;
/** Each file waits for the disk several times, and a few at once share those waits. */
const LANES = 4;

/** After a failure no more is begun, and it is thrown only when what was under way has ended. */
export async function inLanes<T>(
  items: readonly T[],
  work: (item: T) => Promise<void>,
  lanes: number = LANES,
): Promise<void> {
  const waiting = [...items];
  const failures: unknown[] = [];
  async function lane(): Promise<void> {
    while (waiting.length > 0 && failures.length === 0)
      await work(waiting.shift() as T).catch((error) => failures.push(error));
  }
  await Promise.all(Array.from({ length: lanes }, lane));
  if (failures.length > 0) throw failures[0];
}

const stepsOf = ({ files }: Task): number => Math.max(1, files.length);

export async function carryOut(tasks: readonly Task[], writer: Writer): Promise<Outcome> {
  const added = { documents: 0, files: 0 };
  const errors: Problem[] = [];
  const total = tasks.reduce((sum, task) => sum + stepsOf(task), 0);
  let done = 0;

  async function fill(task: Task, target: Created): Promise<void> {
    let left = stepsOf(task);
    if ("cause" in target) errors.push({ row: task.row, column: null, cause: target.cause });
    else {
      for (const file of task.files) {
        const refusal = await writer.attach(target.id, file);
        if (refusal) {
          // The document's later files wait too: after them, this one could never be added.
          errors.push({ row: file.row, column: null, cause: refusal.cause });
          break;
        }
        added.files++;
        left--;
        writer.onProgress(++done, total);
      }
    }
    done += left;
    if (left > 0) writer.onProgress(done, total);
  }

  writer.onProgress(0, total);
  for (let start = 0; start < tasks.length; start += BATCH_SIZE) {
    const batch = tasks.slice(start, start + BATCH_SIZE);
    const fresh = batch.flatMap(({ document }) => (typeof document === "string" ? [] : [document]));
    const created = fresh.length > 0 ? await writer.create(fresh) : [];
    added.documents += created.filter((result) => "id" in result).length;
    const targetOf = ({ document }: Task): Created =>
      typeof document === "string" ? { id: document } : (created[fresh.indexOf(document)] as Created);
    const together = batch.filter(({ files }) => files.every((file) => writer.sharesWork?.(file)));
    await inLanes(together, (task) => fill(task, targetOf(task)), BATCH_SIZE);
    await inLanes(
      batch.filter((task) => !together.includes(task)),
      (task) => fill(task, targetOf(task)),
    );
  }
  return { added, errors: errors.sort((a, b) => Number(a.row) - Number(b.row)) };
}
