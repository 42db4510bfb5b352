import { ok } from "node:assert";
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { findPrograms } from "@/server/platform/system/find-programs";
import { addDocument, filesOf } from "@/tests/support/files";
import { sessionOf } from "@/tests/support/people";
import { layOutProject } from "@/tests/support/scratch";
import { startSite } from "@/tests/support/site";

const TARGETS = { "thai-pdf": 97, "thai-scan": 80, "the rest": 95 };

/** The list's entries that the folder has, found by their digests wherever they lie in it. */
function samples({ PUBLIC_FILES: folder, PUBLIC_FILES_LIST: list = join(folder, "public-files.json") }) {
  const paths = readdirSync(folder, { recursive: true })
    .map((name) => join(folder, name))
    .filter((path) => statSync(path).isFile());
  const byDigest = new Map(paths.map((path) => [createHash("sha256").update(readFileSync(path)).digest("hex"), path]));
  return JSON.parse(readFileSync(list, "utf8")).flatMap((entry) => {
    if (entry.words.length > 0 && !byDigest.has(entry.sha256)) console.log(`  Not in the folder: ${entry.path}`);
    return entry.words.length > 0 && byDigest.has(entry.sha256) ? { ...entry, stored: byDigest.get(entry.sha256) } : [];
  });
}

/** What a reader would take for the same letters, by rules of its own: the benchmark must not ask the search whether it was right. */
const lettersOf = (text) =>
  text
    .toLowerCase()
    .replace(/[๐-๙]/g, (digit) => digit.charCodeAt(0) - 0x0e50)
    .replace(/[\u0e48\u0e49]?[าำ]/g, "า")
    .replace(/\.0+$|(?<=\.\d*)0+$/, "")
    .replace(/[^\p{L}\p{N}\p{M}]|s$/gu, "");

export async function recall() {
  if (!process.env.PUBLIC_FILES) {
    console.log("  Not run: PUBLIC_FILES names no folder.");
    return [];
  }
  const files = samples(process.env);
  const [pdftotext] = findPrograms(["pdftotext"]);
  if (!pdftotext) console.log("  No comparison: pdftotext is not on the path.");
  const site = await startSite({
    OCR: "true",
    OCR_NICENESS: "0",
    ACCEPTED_FILE_TYPES: "*",
    RATE_LIMIT_PER_MINUTE: "100000",
  });
  try {
    const admin = await sessionOf(site);
    await layOutProject(admin);
    for (const file of files) {
      file.id = await addDocument(admin, { title: "Untitled" });
      // Under its own name, a file would be found without being read.
      await admin.upload(file.id, readFileSync(file.stored), { name: basename(file.path).replace(/.*\./, "x.") });
    }
    for (const { id } of files) while ((await filesOf(admin, id))[0].textState === "waiting") await sleep(1000);

    const tallies = {};
    let [hits, falseHits] = [0, 0];
    for (const { id, kind, words, stored, path } of files) {
      const plain =
        pdftotext && path.endsWith(".pdf") ? spawnSync(pdftotext, [stored, "-"]).stdout.toString().toLowerCase() : "";
      for (const word of words) {
        const found = (await admin.all("documents.list", { query: word })).filter(
          ({ match }) => match.in === "contents",
        );
        const isFound = found.some((document) => document.id === id);
        if (!isFound) console.log(`  Missed in ${basename(path).slice(0, 40)}: ${word}`);
        for (const group of new Set([kind, kind in TARGETS ? kind : "the rest"])) {
          tallies[group] ??= { words: 0, found: 0, plain: 0 };
          tallies[group].words++;
          tallies[group].found += isFound;
          tallies[group].plain += plain.includes(word.toLowerCase());
        }
        hits += found.length;
        falseHits += found.filter(
          ({ match: { snippet, marks } }) =>
            !marks.some(({ start, end }) => lettersOf(snippet.slice(start, end)) === lettersOf(word)),
        ).length;
      }
    }
    ok(hits > 0, "nothing was found");
    return [
      ...Object.entries(tallies).map(([kind, { words, found, plain }]) => ({
        name: `${kind}: ${found} of ${words}${pdftotext ? `; pdftotext ${plain}` : ""}`,
        value: (100 * found) / words,
        unit: "%",
        over: TARGETS[kind],
      })),
      { name: `Of ${hits} hits, those whose marked text is not the word`, value: falseHits, unit: "", under: 1 },
    ];
  } finally {
    await site.stop();
  }
}
