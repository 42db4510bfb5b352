import type { Filing, FilingInput } from "@/server/features/documents/filing";
import type { ActorContext } from "@/server/guard/context";
import type { Report } from "@/server/platform/tables/report";
import type { ImportOptions } from "../options";
import type { RowChecker } from "../report";
import type { Folder } from "./folder";

/** What the steps of one check share. */
export interface Planning {
  ctx: ActorContext;
  folder: Folder;
  options: ImportOptions;
  /** The table has a column for them. */
  hasRevisionDates: boolean;
  /** Imports that were undone. What they brought may be brought again. */
  undone: ReadonlySet<string | null>;
  check: RowChecker["check"];
  report: Report;
  findFiling(input: FilingInput): Promise<Filing>;
  /** Files taken for stored ones by name and size alone, because their digests were not to hand. */
  uncompared: Set<string>;
}
