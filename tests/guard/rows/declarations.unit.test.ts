import { createHmac } from "node:crypto";
import { readFileSync } from "node:fs";
import { getTableColumns, getTableName } from "drizzle-orm";
import { expect, test } from "vitest";
import * as schema from "@/db/schema";
import { listFiles } from "@/scripts/setup/sources.js";
import { declarations, exemptions } from "@/server/guard/rows/declarations";
import { provenTables } from "@/server/guard/rows/proven-table";
import { createRowProof } from "@/server/guard/rows/row-proof";

const namesOf = (tables) => tables.map(getTableName).sort();
const declared = declarations.map(({ table }) => table);

test("each table is either declared or exempt for a reason, and not both", () => {
  expect(namesOf([...declared, ...Object.values(exemptions).flat()])).toEqual(namesOf(Object.values(schema)));
});

test("the tables with a digest are the declared ones", () => {
  const withDigest = Object.values(schema).filter(
    (table) => table !== schema.rowHistory && "digest" in getTableColumns(table),
  );
  expect(namesOf(withDigest)).toEqual(namesOf(declared));
});

test("what each digest covers is what stored rows were written with", async () => {
  const lines = [...provenTables.values()].map(({ name, columns, defaults, keyLength }) => {
    const each = columns.map(
      (column, at) => `${at < keyLength ? "*" : ""}${column.name}${defaults[at] === null ? "" : `=${defaults[at]}`}`,
    );
    return `${name}: ${each.join(" ")}\n`;
  });
  // A column may be added. Any other difference fails every row that users have stored.
  await expect(lines.join("")).toMatchFileSnapshot("../../fixtures/row-digests.txt");
});

test("a digest is as the manual describes it", () => {
  const key = Buffer.alloc(32, 7);
  const text = '["roles","id",9,"name","ผู้ตรวจ","permissions","[\\"audit.read\\"]"]';
  const expected = createHmac("sha256", key).update(text).digest().subarray(0, 16).toString("base64url");
  expect(createRowProof(key).digestOf(provenTables.get("roles"), [9, 0, "ผู้ตรวจ", null, '["audit.read"]'])).toBe(
    expected,
  );
});

test("no statement written as text changes a declared table", () => {
  const names = Object.entries(schema).flatMap(([name, table]) =>
    declared.includes(table) ? [`\\$\\{${name}\\}`, getTableName(table)] : [],
  );
  const changes = new RegExp(`sql\`[^\`]*\\b(update|into|delete from) (${names.join("|")})(?!\\w)`);
  expect(changes.test("sql`update grants set role_id = 1`")).toBe(true);
  const sources = listFiles("server").filter((path) => path.endsWith(".ts"));
  expect(sources.filter((path) => changes.test(readFileSync(path, "utf8")))).toEqual([]);
});
