import { expect, test } from "vitest";
import { refuseUnfitServer, serverKind } from "@/db/server-kind";
import { checkDatabase } from "@/server/operations/doctor/services";

test.each(["10.10.2-MariaDB", "10.11.19-MariaDB-0+deb12u1", "11.4.5-MariaDB-log", "12.0.2-MariaDB-ubu2404"])(
  "%s is taken",
  (version) => {
    expect(() => refuseUnfitServer({ version })).not.toThrow();
  },
);

test.each([
  ["10.6.21-MariaDB-0ubuntu0.22.04.2", "names MariaDB 10.6. Bollard needs MariaDB 10.10 or later"],
  ["5.5.68-MariaDB", "names MariaDB 5.5."],
  ["8.4.3", "no MariaDB, but MySQL"],
  ["8.0.11-TiDB-v8.5.0", "no MariaDB"],
])("%s is refused", (version, words) => {
  expect(() => refuseUnfitServer({ version })).toThrow(words);
});

test("the doctor knows a Galera cluster, and a server that does not flush, by their variables", async () => {
  const variables = { version: "11.4.5-MariaDB", wsrep_on: "ON", innodb_flush_log_at_trx_commit: "2" };
  const db = {
    execute: async () => [Object.entries(variables).map(([Variable_name, Value]) => ({ Variable_name, Value }))],
  };
  expect((await serverKind(db)).version).toBe(variables.version);
  expect(await checkDatabase({ db })).toEqual([
    { name: "databaseGalera", level: "problem" },
    { name: "databaseNotDurable", level: "warning" },
  ]);
});
