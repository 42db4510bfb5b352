import { createHmac } from "node:crypto";
import { instanceKey } from "@/server/guard/instance-keys";
import type { Runtime } from "@/server/guard/runtime";

/** Numbers, titles and tags are in clear. Hashed apart from contents, they give away no hash of a word in a file. */
export type TermSource = "description" | "name" | "contents";

export type TermHasher = (source: TermSource, term: string) => number;

/**
 * HMAC-SHA-256 under the index key, cut to the 48 bits that a number holds exactly.
 * The sign keeps the rows of each source together.
 */
export async function termHasher(runtime: Pick<Runtime, "db" | "keys">): Promise<TermHasher> {
  const key = await instanceKey(runtime, "search-index");
  return (source, term) => {
    const hash = createHmac("sha256", key).update(`${source}:${term}`).digest().readUIntBE(0, 6);
    return source === "contents" ? hash : -1 - hash;
  };
}
