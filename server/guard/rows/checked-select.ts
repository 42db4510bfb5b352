import { and, Column, getTableName, is, not, SQL, type SQLWrapper, Subquery, sql } from "drizzle-orm";
import type { MySqlSelectConfig, MySqlTable, SelectedFieldsOrdered } from "drizzle-orm/mysql-core";
import type { Database } from "@/db/pool";
import { fetchValues, plainDialect } from "./channel";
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
  refused: Row[];
}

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
      refused: [],
    });
  }
  return { sources, added };
}

function withoutRefused(config: MySqlSelectConfig, sources: Source[]): MySqlSelectConfig {
  function narrowed(source: unknown, condition: SQL | undefined): SQL | undefined {
    const found = sources.find(({ table, refused }) => table === source && refused.length > 0);
    if (!found) return condition;
    return and(condition && sql`(${condition})`, not(sql`(${amongRows(found.proven, found.refused, found.table)})`));
  }
  const joins = config.joins?.map((join) => ({ ...join, on: narrowed(join.table, join.on) }));
  return { ...config, where: narrowed(config.table, config.where), joins };
}

function keepAdmitted(proof: RowProof, { proven, places, refused }: Source, found: Row[]): Row[] {
  return found.filter((values) => {
    const row = places.map((place) => values[place] ?? null);
    // All null is what an outer join gives for no row.
    if (row.every((value) => value === null) || proof.admits(proven, row)) return true;
    refused.push(row);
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

/** Answers as if each false row of the query's tables were absent: once it has met one, it asks again without it. */
export async function checkedSelect(plain: Database, proof: RowProof, config: MySqlSelectConfig): Promise<Row[]> {
  const asked = flatten(config.fields);
  const { sources, added } = widen(config, asked);
  const fieldsFlat = [...asked, ...added].map((field) => ({ path: [], field })) as SelectedFieldsOrdered;
  const wanted = config.limit === Number.MAX_SAFE_INTEGER ? undefined : (config.limit as number | undefined);
  for (let tries = 1; ; tries++) {
    const passedOver = sources.reduce((sum, { refused }) => sum + refused.length, 0);
    if (passedOver > MOST_PASSED_OVER && wanted) throw tooManyFalseRows();
    const limit = wanted && wanted + passedOver;
    const found = await fetchValues(
      plain,
      plainDialect.buildSelectQuery({ ...withoutRefused(config, sources), fieldsFlat, limit }),
    );
    const admitted = sources.reduce((rows, source) => keepAdmitted(proof, source, rows), found);
    if (admitted.length < found.length && tries < MOST_TRIES) continue;
    const kept = admitted.slice(0, wanted);
    if (!config.distinct) return kept;
    return [...new Map(kept.map((values) => [JSON.stringify(values.slice(0, asked.length)), values])).values()];
  }
}
