import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { initialiseTables } from "@/db/private/initialise";
import { findInstallation } from "@/db/private/installation";
import { prepareLayout } from "@/db/private/layout";
import { freePort } from "./scratch";
import { runService } from "./services";
import { runSql } from "./sql";

/** A MariaDB as an operator would run it: on a port, with TLS required, and with Bollard's two accounts. */
export async function startMariadb(folder, { cert, key }) {
  const log = { info() {}, warn() {} };
  const layout = prepareLayout(folder);
  const mariadb = await findInstallation(layout, log);
  await initialiseTables(layout, mariadb, { shareWith() {} }, log);
  mkdirSync(join(layout.tablesDir, "bollard"));
  const port = await freePort();
  const args = [
    `--basedir=${mariadb.baseDir}`,
    `--datadir=${layout.tablesDir}`,
    `--socket=${join(folder, "mariadb.sock")}`,
    `--port=${port}`,
    "--bind-address=127.0.0.1",
    `--ssl-cert=${cert}`,
    `--ssl-key=${key}`,
    `--ssl-ca=${cert}`,
    "--require-secure-transport",
    "--skip-name-resolve",
    "--tmpdir=.",
    `--user=${layout.adminUser}`,
  ];
  const service = await runService({ program: mariadb.server, env: mariadb.env }, ["--no-defaults", ...args], port);
  const sql = (statement, values) => runSql(folder, statement, values);
  await sql("create user owner@'%' identified by 'first', app@'%' identified by 'first'");
  await sql("grant all on bollard.* to owner@'%' with grant option");
  await sql("grant create user on *.* to owner@'%'");
  const url = (user) => `mysql://${user}:first@localhost:${port}/bollard`;
  return {
    ...service,
    sql,
    settings: { DATABASE_URL: url("app"), DATABASE_ADMIN_URL: url("owner"), DATABASE_CA_FILE: cert },
  };
}
