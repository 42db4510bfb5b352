import { closeSync, ftruncateSync, mkdirSync, openSync, readdirSync, readFileSync, statSync, writeSync } from "node:fs";
import { join } from "node:path";

const ZEROS = Buffer.alloc(2 ** 16);

function filledBlocks(bytes) {
  const blocks = [];
  for (let at = 0; at < bytes.length; at += ZEROS.length) {
    const block = bytes.subarray(at, at + ZEROS.length);
    if (!block.equals(ZEROS)) blocks.push({ at, block: Buffer.from(block) });
  }
  return blocks;
}

/** Reads a folder once, and returns a function that copies it with holes in place of its long runs of zeros. */
export function sparseCopier(folder) {
  const entries = readdirSync(folder, { recursive: true }).map((path) => {
    const found = statSync(join(folder, path));
    const blocks = found.isFile() && filledBlocks(readFileSync(join(folder, path)));
    return { path, mode: found.mode, size: found.size, blocks };
  });
  return (to) => {
    mkdirSync(to, { recursive: true, mode: statSync(folder).mode });
    for (const { path, mode, size, blocks } of entries) {
      if (!blocks) {
        mkdirSync(join(to, path), { mode });
        continue;
      }
      const file = openSync(join(to, path), "w", mode);
      ftruncateSync(file, size);
      for (const { at, block } of blocks) writeSync(file, block, 0, block.length, at);
      closeSync(file);
    }
  };
}
