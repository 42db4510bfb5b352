import { and, Column, getTableName, is, not, SQL, type SQLWrapper, Subquery, sql } from "drizzle-orm";
import type { MySqlSelectConfig, MySqlTable, SelectedFieldsOrdered } from "drizzle-orm/mysql-core";
import type { Database } from "@/db/pool";
import { type Compiled, fetchValues, type Placeholders, plainDialect } from "./channel";
import { MOST_PASSED_OVER, tooManyFalseRows } from "./load-chosen";
import { amongRows, listOf, namesIn, type ProvenTable, provenTableOf, type Row } from "./proven-table";
import type { RowProof } from "./row-proof";

/** For a forged key that no condition can name, such as a number too large to hold exactly. */
const MOST_TRIES = 30;

interface Source {
  proven: ProvenTable;
  table: MySqlTable;
  /** Where each value of its `Row` is among the selected ones. */
  places: number[];
}

/** All that can be worked out before a select is run. */
export interface Plan {
  config: MySqlSelectConfig;
  sources: Source[];
  /** How many of the selected values the caller asked for. */
  asked: number;
  statement: Compiled;
}

type Refused = Map<Source, Row[]>;

/** In the order in which Drizzle reads them back. */
function flatten(fields: object): SQLWrapper[] {
  return Object.values(fields).flatMap((field) =>
    [Column, SQL, SQL.Aliased, Subquery].some((kind) => is(field, kind))
      ? [field]
      : flatten(field[Symbol.for("drizzle:Columns")] ?? field),
  );
}

/** What was asked for is checked itself, and not a second copy of it. Only the rest of each row is added. */
function widen({ table, joins = [] }: MySqlSelectConfig, asked: SQLWrapper[]): { sources: Source[]; added: SQL[] } {
  const selected = asked.map((field) => (is(field, Column) ? `${getTableName(field.table)}.${field.name}` : ""));
  const [sources, added]: [Source[], SQL[]] = [[], []];
  for (const each of [table, ...joins.map((join) => join.table)] as MySqlTable[]) {
    const proven = provenTableOf(each);
    if (!proven) continue;
    const [alias, names] = [getTableName(each), namesIn(proven)];
    const missing = names.filter((name) => !selected.includes(`${alias}.${name}`));
    selected.push(...missing.map((name) => `${alias}.${name}`));
    if (missing.length > 0) added.push(listOf(alias, missing));
    sources.push({
      proven,
      table: each,
      places: names.map((name) => selected.indexOf(`${alias}.${name}`)),
    });
  }
  return { sources, added };
}

function withoutRefused(config: MySqlSelectConfig, refused: Refused): MySqlSelectConfig {
  function narrowed(source: unknown, condition: SQL | undefined): SQL | undefined {
    const [found, rows = []] = [...refused].find(([{ table }]) => table === source) ?? [];
    if (!found) return condition;
    return and(condition && sql`(${condition})`, not(sql`(${amongRows(found.proven, rows, found.table)})`));
  }
  const joins = config.joins?.map((join) => ({ ...join, on: narrowed(join.table, join.on) }));
  return { ...config, where: narrowed(config.table, config.where), joins };
}

function keepAdmitted(proof: RowProof, source: Source, found: Row[], refused: Refused): Row[] {
  const { proven, places } = source;
  return found.filter((values) => {
    const row = places.map((place) => values[place] ?? null);
    // All null is what an outer join gives for no row.
    if (row.every((value) => value === null) || proof.admits(proven, row)) return true;
    if (!refused.get(source)?.push(row)) refused.set(source, [row]);
    return false;
  });
}

/** Counts, sums and unions name no row, so there is none to check. */
export function namesProvenRows({ table, joins = [], fields, groupBy, setOperators }: MySqlSelectConfig): boolean {
  return (
    !groupBy &&
    setOperators.length === 0 &&
    [table, ...joins.map((join) => join.table)].some(provenTableOf) &&
    flatten(fields).some((field) => is(field, Column))
  );
}

export function planSelect(given: MySqlSelectConfig): Plan {
  const asked = flatten(given.fields);
  const { sources, added } = widen(given, asked);
  const fieldsFlat = [...asked, ...added].map((field) => ({ path: [], field })) as SelectedFieldsOrdered;
  const config = { ...given, fieldsFlat, limit: given.limit === Number.MAX_SAFE_INTEGER ? undefined : given.limit };
  return {
    config,
    sources,
    asked: asked.length,
    statement: plainDialect.sqlToQuery(plainDialect.buildSelectQuery(config)),
  };
}

/** Answers as if each false row of the query's tables were absent: once it has met one, it asks again without it. */
export async function checkedSelect(
  plain: Database,
  proof: RowProof,
  plan: Plan,
  values?: Placeholders,
): Promise<Row[]> {
  const { config, sources, asked } = plan;
  const wanted = config.limit as number | undefined;
  const refused: Refused = new Map();
  for (let tries = 1; ; tries++) {
    const passedOver = [...refused.values()].reduce((sum, { length }) => sum + length, 0);
    if (passedOver > MOST_PASSED_OVER && wanted) throw tooManyFalseRows();
    const statement =
      tries === 1
        ? plan.statement
        : plainDialect.buildSelectQuery({ ...withoutRefused(config, refused), limit: wanted && wanted + passedOver });
    const found = await fetchValues(plain, statement, values);
    const admitted = sources.reduce((rows, source) => keepAdmitted(proof, source, rows, refused), found);
    if (admitted.length < found.length && tries < MOST_TRIES) continue;
    const kept = admitted.slice(0, wanted);
    if (!config.distinct) return kept;
    return [...new Map(kept.map((row) => [JSON.stringify(row.slice(0, asked)), row])).values()];
  }
}
