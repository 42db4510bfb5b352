import { readFile } from "@/server/features/search/extract/read-file";

/** What search reads in a file, on one line. */
export async function textOf(name, bytes, limits = {}) {
  const [parts, scans] = [[], []];
  const ending = await readFile(
    { name, bytes: Buffer.from(await bytes) },
    { memoryBytes: 2 ** 30, unpackedBytes: 2 ** 24, characters: 1_000_000, ...limits },
    (finding) => ("part" in finding ? parts.push(finding.part) : scans.push(finding.scan)),
  );
  const text = parts.map((part) => part.text.replaceAll("\n", " ")).join(" ");
  return { ending, parts, scans, text };
}
