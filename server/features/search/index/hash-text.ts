import { setImmediate as letOthersRun } from "node:timers/promises";
import type { Context } from "@/server/guard/context";
import { termsOfContents } from "../text/content-terms";
import { searchableName } from "../text/file-name";
import type { TextPart } from "../text/parts";
import { termHasher } from "./term-hash";

const HASHES_AT_ONCE = 500;

/** The hashes of the parts' terms. At `MAX_EXTRACT_TERMS` it stops, and `kept` has only the parts that it began. */
export async function hashText(
  ctx: Context,
  parts: TextPart[],
): Promise<{ hashes: number[]; kept: TextPart[]; isCut: boolean }> {
  const hash = await termHasher(ctx);
  const seen = new Set<string>();
  const hashes: number[] = [];
  for (const [index, { text }] of parts.entries()) {
    for (const term of termsOfContents(text)) {
      if (seen.has(term)) continue;
      if (seen.add(term).size > ctx.settings.MAX_EXTRACT_TERMS)
        return { hashes, kept: parts.slice(0, index + 1), isCut: true };
      if (hashes.push(hash("contents", term)) % HASHES_AT_ONCE === 0) await letOthersRun();
    }
    await letOthersRun();
  }
  return { hashes, kept: parts, isCut: false };
}

export async function hashName(ctx: Context, name: string): Promise<number[]> {
  const hash = await termHasher(ctx);
  return Array.from(new Set(termsOfContents(searchableName(name))), (term) => hash("name", term));
}
