import { createHmac, createSecretKey, timingSafeEqual } from "node:crypto";
import { LRUCache } from "lru-cache";
import { digestIn, keyOf, type ProvenTable, type Row, type Value } from "./proven-table";

const DIGEST_BYTES = 16;
/** So that a table full of false rows fills neither memory nor the log. */
const MOST_REMEMBERED = 10_000;
const MOST_CHARACTERS_KEPT = 1000;

export interface RowName {
  table: string;
  key: string;
}

export interface RowProof {
  digestOf(proven: ProvenTable, row: Row): string;
  /** For a covered column that stands for a secret one. No digest's text is a JSON string, so neither passes for the other. */
  markOf(text: string): string;
  /** Whether Bollard wrote these values at some time. */
  isGenuine(proven: ProvenTable, row: Row): boolean;
  /** Whether the row may be used. One that may not is noted. */
  admits(proven: ProvenTable, row: Row): boolean;
  /** The digests of genuine rows that have been found put back after a later change. */
  outdated: ReadonlySet<string>;
  /** At most once an hour for a row that stays in the same `state`. */
  note(row: RowName, state: string): void;
  takeNoted(): RowName[];
}

export function createRowProof(secret: Buffer): RowProof {
  const key = createSecretKey(secret);
  const known = new LRUCache<string, true>({ max: MOST_REMEMBERED, ttl: 3_600_000 });
  const noted: RowName[] = [];
  // The same projects, parties and newest documents come up again and again, and comparing is far cheaper than a digest.
  const admitted = new LRUCache<string, { proven: ProvenTable; row: Row }>({
    max: MOST_REMEMBERED,
    maxEntrySize: MOST_CHARACTERS_KEPT,
    sizeCalculation: ({ row }) =>
      row.reduce((sum: number, value) => sum + (typeof value === "string" ? value.length : 1), 0),
  });

  function isKnownOrGenuine(proven: ProvenTable, row: Row, digest: string): boolean {
    const twin = admitted.get(digest);
    if (twin?.proven === proven && row.every((value, at) => value === twin.row[at])) return true;
    if (!proof.isGenuine(proven, row)) return false;
    admitted.set(digest, { proven, row });
    return true;
  }

  const mac = (value: unknown): string =>
    createHmac("sha256", key).update(JSON.stringify(value)).digest().toString("base64url", 0, DIGEST_BYTES);

  const proof: RowProof = {
    markOf: mac,
    digestOf({ name, columns, defaults }, row) {
      const fields: Value[] = [name];
      // A column at its default is left out, so that a migration can add one and every digest still holds.
      for (const [index, column] of columns.entries())
        if (row[index] !== defaults[index]) fields.push(column.name, row[index] as Value);
      return mac(fields);
    },
    isGenuine(proven, row) {
      const [right, stored] = [Buffer.from(proof.digestOf(proven, row)), Buffer.from(String(digestIn(proven, row)))];
      return right.length === stored.length && timingSafeEqual(right, stored);
    },
    admits(proven, row) {
      const digest = String(digestIn(proven, row));
      if (isKnownOrGenuine(proven, row, digest) && !proof.outdated.has(digest)) return true;
      proof.note({ table: proven.name, key: keyOf(proven, row) }, proof.digestOf(proven, row));
      return false;
    },
    outdated: new Set(),
    note(row, state) {
      const name = `${row.table} ${row.key} ${state}`;
      if (known.has(name) || noted.length >= MOST_REMEMBERED) return;
      known.set(name, true);
      noted.push(row);
    },
    takeNoted: () => noted.splice(0),
  };
  return proof;
}
