export const rowOrders = ["oldest-first", "newest-first"] as const;

/** How to read a table, where it does not say. The command's flags and the routes' query have these names. */
export interface Choices {
  encoding?: string;
  dateOrder?: string;
  sheet?: string[];
  allSheets?: boolean;
  /** Each is `FIELD=HEADER`. */
  column?: string[];
  /** Headers. */
  ignore?: string[];
  /** Each is `NAME=CODE`. */
  organization?: string[];
  /** For all rows. */
  project?: string;
  contract?: string;
  from?: string;
  revisionOrder?: (typeof rowOrders)[number];
}

export function queryOf(choices: Choices & { dryRun?: boolean }): URLSearchParams {
  const pairs = Object.entries(choices).flatMap(([name, values]) => [values].flat().map((value) => [name, value]));
  return new URLSearchParams(pairs.filter(([, value]) => value).map(([name, value]) => [name, String(value)]));
}
