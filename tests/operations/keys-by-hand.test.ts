import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { openDatabase } from "@/db/open";
import { createLog } from "@/server/platform/system/log";
import { addDocument, eventually } from "../support/files";
import { withMigratedTables } from "../support/migrated-tables";
import { layOutProject, scratchInstance } from "../support/scratch";
import { serveBriefly } from "../support/server-process";
import { runSql } from "../support/sql";

test("the keys of the search index and of the rows are replaced as the manual says", async () => {
  const instance = await withMigratedTables(await scratchInstance());
  // Held open, so that the database outlasts the server as an operator's own would.
  const database = await openDatabase({ dataDir: instance.dataDir, log: createLog("silent", process.stderr) });
  let server = await serveBriefly(instance);
  onTestFinished(() => database.close().then(() => server.stop()));
  const sql = (statement) => runSql(instance.dataDir, statement);
  let admin = await server.signInAsAdmin();
  await layOutProject(admin);
  const id = await addDocument(admin);
  await admin.upload(id, "The caisson has settled");
  const isFound = () =>
    eventually(async () => (await admin.all("documents.list", { query: "caisson" })).map((each) => each.id)).toEqual([
      id,
    ]);
  const keyed = async () =>
    (await sql("select concat(term) as value from search_postings union select digest from documents")).map(
      ({ value }) => value,
    );
  await isFound();
  const before = await keyed();
  await server.signal("SIGTERM");

  const pages = ["search-index", "rows"].map((name) => readFileSync(`docs/security/${name}.md`, "utf8")).join();
  const statements = pages.match(/(delete from instance_keys|update search_index)[^;`]*/g);
  expect(statements).toHaveLength(3);
  for (const statement of statements) await sql(statement);
  rmSync(join(instance.dataDir, "audit/rows-proven.txt"));
  server = await serveBriefly(instance);
  admin = server.anonymous.with(admin.headers);

  await isFound();
  expect((await keyed()).filter((value) => before.includes(value))).toEqual([]);
  expect((await admin.mutate("audit.verify")).findings).toEqual([]);
});
