import { parseXml } from "../containers/parse-xml";
import { builtInFormat, customFormat, MAX_PATTERNS, type NumberFormat } from "../number-formats";

/** The format of each cell style, by the style's index. */
export async function readStyles(part: AsyncIterable<Buffer>): Promise<NumberFormat[]> {
  const custom = new Map<number, NumberFormat>();
  const ids: number[] = [];
  await parseXml(part, {
    open(name, { numFmtId, formatCode = "" }, parent) {
      if (name === "xf" && parent === "cellXfs") ids.push(Number(numFmtId));
      if (parent === "numFmts" && custom.size < MAX_PATTERNS) custom.set(Number(numFmtId), customFormat(formatCode));
    },
  });
  return ids.map((id) => custom.get(id) ?? builtInFormat(id));
}
