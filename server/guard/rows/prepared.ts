import { Column, getTableName, is, type SQL } from "drizzle-orm";
import type { MySqlSelectConfig } from "drizzle-orm/mysql-core";
import type { ResultSetHeader } from "mysql2";
import type { Database } from "@/db/pool";
import { type Compiled, type Placeholders, sendChange } from "./channel";
import { proofOf, unchecked } from "./checked-database";
import { checkedSelect, type Plan, planSelect } from "./checked-select";
import { provenTableOf, type Row } from "./proven-table";

// Drizzle takes longer to build a statement than MariaDB takes to run it. Those that most requests make are built
// once, with `sql.placeholder`. Its own `prepare` would tie them to one connection, and so to no transaction.

type Decode = (row: Row) => unknown;

/** As Drizzle reads a row: the columns of a table that an outer join did not find are one null. */
function decoderOf(selection: object, alwaysFound: Record<string, boolean>): Decode {
  let next = 0;
  function decoder(field: object, isNested: boolean): Decode {
    const mapper = is(field, Column) ? field : (field as { decoder?: Column }).decoder;
    const at = next;
    if (mapper) {
      next++;
      return (row) => (row[at] === null ? null : mapper.mapFromDriverValue(row[at]));
    }
    const fields: Record<string, Column | SQL> = (field as never)[Symbol.for("drizzle:Columns")] ?? field;
    const [names, parts] = [Object.keys(fields), Object.values(fields).map((each) => decoder(each, true))];
    const [first] = Object.values(fields);
    const mayBeAbsent = isNested && is(first, Column) && !alwaysFound[getTableName(first.table)];
    // Parsed, it has the shape of a literal. Thirty properties added one by one would make each row a slow dictionary.
    const blank = JSON.parse(JSON.stringify(Object.fromEntries(names.map((name) => [name, null]))));
    return (row) => {
      if (mayBeAbsent && row[at] === null) return null;
      const decoded = { ...blank };
      for (let index = 0; index < names.length; index++) decoded[names[index] as string] = parts[index]?.(row);
      return decoded;
    };
  }
  return decoder(selection, false);
}

interface Builder {
  config: MySqlSelectConfig;
  joinsNotNullableMap: Record<string, boolean>;
}

/** Its rows are checked as any select's. For a list, write `in (${sql.placeholder("ids")})`, and pass no empty one. */
export function preparedSelect<Result>(
  build: (db: Database) => PromiseLike<Result[]>,
): (db: Database, values: Placeholders) => Promise<Result[]> {
  let built: { plan: Plan; decode: Decode } | undefined;
  return async (db, values) => {
    if (!built) {
      const { config, joinsNotNullableMap } = build(db) as unknown as Builder;
      built = { plan: planSelect(config), decode: decoderOf(config.fields, joinsNotNullableMap) };
    }
    const rows = await checkedSelect(unchecked(db), proofOf(db), built.plan, values);
    return rows.map(built.decode) as Result[];
  };
}

/** Only for a table whose rows have no digests. */
export function preparedChange(
  build: (db: Database) => { toSQL(): Compiled },
): (db: Database, values: Placeholders) => Promise<ResultSetHeader> {
  let statement: Compiled | undefined;
  return (db, values) => {
    if (!statement) {
      const builder = build(unchecked(db));
      if (provenTableOf((builder as unknown as Builder).config.table))
        throw new Error("A change to a declared table cannot be prepared");
      statement = builder.toSQL();
    }
    return sendChange(unchecked(db), statement, values);
  };
}
