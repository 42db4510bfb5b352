import type { Cell, Sheet, SheetOptions } from "@/server/platform/tables/sheet";
import type { Limits, Piece } from "../messages";
import { paragraphOf } from "./paragraph";

export const forSearch = (limits: Limits): SheetOptions => ({
  keptCharacters: limits.unpackedBytes / 4,
  everySpelling: true,
});

const textOf = (cell: Cell | undefined): string =>
  typeof cell === "string" ? cell : cell && "date" in cell ? cell.date : "";

/** Row by row. A sheet that cannot be read does not cost the others. */
export async function* readSheets(sheets: Sheet[]): AsyncGenerator<Piece> {
  let failure: unknown;
  for (const sheet of sheets) {
    let isNamed = false;
    try {
      for await (const { cells } of sheet.rows()) {
        if (!isNamed) yield paragraphOf(sheet.name ?? "");
        isNamed = true;
        yield paragraphOf(Object.values(cells).map(textOf).filter(Boolean).join(" | "));
      }
    } catch (error) {
      failure ??= error;
    }
    for (const remark of sheet.remarks ?? []) yield paragraphOf(remark);
  }
  if (failure) throw failure;
}
