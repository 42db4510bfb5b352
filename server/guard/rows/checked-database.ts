import { type QueryWithTypings, SQL } from "drizzle-orm";
import {
  type MySqlDeleteConfig,
  MySqlDialect,
  type MySqlInsertConfig,
  type MySqlSelectConfig,
  type MySqlUpdateConfig,
} from "drizzle-orm/mysql-core";
import { type MySql2Client, MySql2Database, MySql2Session } from "drizzle-orm/mysql2";
import type { QueryOptions } from "mysql2";
import type { Database } from "@/db/pool";
import { driverOf } from "./channel";
import { checkedSelect, namesProvenRows, planSelect } from "./checked-select";
import { deleteRows, insertRows, updateRows, type Writer } from "./checked-writes";
import { type Change, type Journal, type PendingRecord, writeJournal } from "./history";
import { provenTableOf } from "./proven-table";
import type { RowProof } from "./row-proof";

// Features use Drizzle as ever. Its dialect hands each statement on a declared table to the code beside this file,
// and not to the driver.

export interface Checks {
  proof: RowProof;
  unexplained(changes: Change[]): PendingRecord;
}

interface Parts extends Checks {
  plain: Database;
  /** In a transaction. */
  journal?: Journal;
}

// Next loads this module anew for its routes, so the parts go with the database and not in a table here.
const PARTS = Symbol.for("bollard.checkedDatabase");
const partsOf = (db: Database): Parts | undefined => (db as { [PARTS]?: Parts })[PARTS];

export const proofOf = (db: Database): RowProof => (partsOf(db) as Parts).proof;

/** Inside another statement it is the SQL that Drizzle would have built. On its own, it is run by `run`. */
class Diverted extends SQL {
  constructor(
    build: () => SQL,
    readonly run: (db: Database) => Promise<unknown>,
  ) {
    super([{ getSQL: build, shouldOmitSQLParens: (): boolean => true }]);
  }
}

class DivertingDialect extends MySqlDialect {
  override buildSelectQuery(config: MySqlSelectConfig): SQL {
    if (!namesProvenRows(config)) return super.buildSelectQuery(config);
    return new Diverted(
      () => super.buildSelectQuery(config),
      (db) => checkedSelect(unchecked(db), proofOf(db), planSelect(config)),
    );
  }

  override buildInsertQuery(config: MySqlInsertConfig): ReturnType<MySqlDialect["buildInsertQuery"]> {
    const proven = provenTableOf(config.table);
    if (!proven) return super.buildInsertQuery(config);
    return { sql: this.divert((writer) => insertRows(writer, proven, config)), generatedIds: [] };
  }

  override buildUpdateQuery(config: MySqlUpdateConfig): SQL {
    const proven = provenTableOf(config.table);
    if (!proven || Object.keys(config.set).every((property) => proven.except.includes(property)))
      return super.buildUpdateQuery(config);
    return this.divert((writer) => updateRows(writer, proven, config));
  }

  override buildDeleteQuery(config: MySqlDeleteConfig): SQL {
    const proven = provenTableOf(config.table);
    return proven ? this.divert((writer) => deleteRows(writer, proven, config)) : super.buildDeleteQuery(config);
  }

  override sqlToQuery(statement: SQL): QueryWithTypings {
    return statement instanceof Diverted ? { sql: "", params: [statement] } : super.sqlToQuery(statement);
  }

  private divert(write: (writer: Writer) => Promise<unknown>): SQL {
    const refuse = (): never => {
      throw new Error("A change to a declared table cannot be part of another statement");
    };
    return new Diverted(refuse, (db) => withWriter(db, write));
  }
}

const dialect = new DivertingDialect();

/** A write reads its rows first, so two on one connection must not interleave. */
const turns = new WeakMap<MySql2Client, Promise<unknown>>();

/** In the transaction that `db` is, or else in a new one. */
export function withWriter<T>(db: Database, write: (writer: Writer) => Promise<T>): Promise<T> {
  const { plain, proof, journal } = partsOf(db) as Parts;
  if (!journal) return db.transaction((tx) => withWriter(tx, write));
  const driver = driverOf(plain);
  const run = (): Promise<T> => write({ plain, proof, changes: journal.changes });
  const done = turns.get(driver)?.then(run, run) ?? run();
  turns.set(driver, done);
  return done;
}

/** Drizzle gets its dates as text by a callback for every value, which keeps the driver from compiling its parser. */
const quickly = ({ sql, rowsAsArray }: QueryOptions): QueryOptions => ({ sql, rowsAsArray, dateStrings: true });

function wrap(parts: Parts): Database {
  const { plain, journal: outer } = parts;
  async function query(options: QueryOptions, params: unknown[]): Promise<unknown> {
    const [first] = params;
    return first instanceof Diverted ? [await first.run(db)] : driverOf(plain).query(quickly(options), params);
  }
  const client = { query } as unknown as MySql2Client;
  const session = new MySql2Session(client, dialect, undefined, { mode: "default" });
  const db: Database = new MySql2Database(dialect, session, undefined, "default");
  db.transaction = (work, config) =>
    plain.transaction(async (tx) => {
      const journal: Journal = { changes: [], records: [] };
      const result = await work(wrap({ ...parts, plain: tx, journal }) as typeof tx);
      if (!outer) await writeJournal(tx, journal, parts.unexplained);
      for (const change of journal.changes) outer?.changes.push(change);
      for (const write of journal.records) outer?.records.push(write);
      return result;
    }, config);
  return Object.assign(db, { [PARTS]: parts });
}

/** The database as use cases get it: a false row is absent, and a change gets its digest and its history. */
export const checkedDatabase = (plain: Database, checks: Checks): Database => wrap({ ...checks, plain });

/** The same connection, for reading rows whether or not they are true. Nothing that it returns may decide anything. */
export const unchecked = (db: Database): Database => partsOf(db)?.plain ?? db;

/** In a transaction, the record is written last, when all the changes that it will vouch for are known. */
export async function writeAtCommit(db: Database, write: PendingRecord): Promise<void> {
  const journal = partsOf(db)?.journal;
  if (journal) journal.records.push(write);
  else await unchecked(db).transaction((tx) => write(tx));
}
