import { readFile } from "node:fs/promises";
import { OperatorError } from "@/server/platform/errors/operator-error";
import { encodingOf } from "@/server/platform/text/saved-encoding";
import { type Checkpoint, checkpoint } from "./format";

export function parseCheckpoint(bytes: Buffer): Checkpoint | undefined {
  try {
    return checkpoint.parse(JSON.parse(new TextDecoder(encodingOf(bytes)).decode(bytes)));
  } catch {
    return undefined;
  }
}

export async function readCheckpoint(path: string): Promise<Checkpoint> {
  const bytes = await readFile(path).catch((error) => {
    throw new OperatorError(`Cannot read the checkpoint ${path}: ${error.code}.`);
  });
  const read = parseCheckpoint(bytes);
  if (!read) throw new OperatorError(`${path} is not a checkpoint as \`bollard audit checkpoint\` prints it.`);
  return read;
}
