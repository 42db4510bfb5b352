import { posix } from "node:path";
import type { Archive } from "../containers/archive";
import { isTrue, parseXml } from "../containers/parse-xml";
import { MAX_SHEETS, MIB } from "../limits";
import { Unreadable } from "../report";
import type { Sheet, SheetOptions } from "../sheet";
import { readStyles } from "./read-styles";
import { readWorksheet, type Workbook } from "./read-worksheet";
import { readSharedStrings } from "./shared-strings";

// Years of pasting between workbooks leave tens of thousands of styles and names behind.
const MAX_INDEX_BYTES = 32 * MIB;

interface Relationship {
  kind: string;
  path: string;
  /** As it is written, for one that leads out of the workbook. */
  target: string;
}

export async function xlsxSheets(archive: Archive, { keptCharacters, everySpelling }: SheetOptions): Promise<Sheet[]> {
  const main = pathOf(await relationships(archive, ""), "officeDocument");
  if (main?.endsWith(".bin")) throw new Unreadable("oldExcel");
  if (!main) throw new Unreadable("notATable");

  const parts = await relationships(archive, main);
  const workbook: Workbook = { strings: [], formats: [], date1904: false, everySpelling };
  const sheets: Sheet[] = [];
  await parseXml(archive.read(main, MAX_INDEX_BYTES), {
    open(name, attributes, parent) {
      if (name === "workbookPr" && parent === "workbook") workbook.date1904 = isTrue(attributes.date1904);
      if (name !== "sheet") return;
      const part = parts.get(Object.entries(attributes).find(([key]) => key.endsWith(":id"))?.[1]);
      if (part?.kind !== "worksheet") return;
      if (sheets.length === MAX_SHEETS) throw new Unreadable("absurdSize");
      const extras = { merged: [], links: [] };
      sheets.push({
        name: attributes.name ?? "",
        hidden: (attributes.state ?? "visible") !== "visible",
        isVerbatim: !pathOf(parts, "sharedStrings"),
        ...extras,
        async *rows() {
          const related = everySpelling ? undefined : await relationships(archive, part.path);
          yield* readWorksheet(archive.read(part.path, Infinity), workbook, {
            ...extras,
            targetOf: (id) => related?.get(id)?.target,
          });
        },
      });
    },
  });
  if (sheets.length === 0) throw new Unreadable("notATable");

  const [styles, strings] = [pathOf(parts, "styles"), pathOf(parts, "sharedStrings")];
  if (styles) workbook.formats = await readStyles(archive.read(styles, MAX_INDEX_BYTES));
  if (strings && archive.has(strings)) {
    workbook.strings = await readSharedStrings(archive.read(strings, Infinity), keptCharacters);
  }
  return sheets;
}

/** The parts that a part refers to, by id. The package itself is the part "". */
async function relationships(archive: Archive, source: string): Promise<Map<string | undefined, Relationship>> {
  const folder = posix.dirname(source);
  const list = posix.join(folder, "_rels", `${posix.basename(source)}.rels`);
  const found = new Map<string | undefined, Relationship>();
  if (!archive.has(list)) return found;
  await parseXml(archive.read(list, MAX_INDEX_BYTES), {
    open(_, { Id, Type, Target }) {
      if (Type && Target)
        found.set(Id, {
          kind: posix.basename(Type),
          target: Target,
          path: posix.resolve("/", folder, Target).slice(1),
        });
    },
  });
  return found;
}

function pathOf(parts: Map<string | undefined, Relationship>, kind: string): string | undefined {
  return [...parts.values()].find((part) => part.kind === kind)?.path;
}
