import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { hashSync } from "@node-rs/bcrypt";
import iconv from "iconv-lite";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { refusal } from "@/tests/support/client";
import { tokenOf } from "@/tests/support/mailbox";
import { addUser, layOutProject, PASSWORD } from "@/tests/support/scratch";
import { runBollard } from "@/tests/support/server-process";
import { startSite } from "@/tests/support/site";
import { row, workbook } from "@/tests/support/tables";

const SAMPLE = "tests/fixtures/register/users.csv";
const HEADER = "username,name,organization,role,project,contract";
let site;
let admin;
let orgAdmin;

beforeAll(async () => {
  site = await startSite({ MAX_IMPORT_BYTES: "200000" });
  admin = await site.signInAsAdmin();
  await layOutProject(admin);
  await addUser(admin, "con1.admin", { organization: "CON1" });
  const scope = { level: "organization", organization: "CON1" };
  await admin.mutate("access.grant", { username: "con1.admin", role: "Org Admin", scope });
  orgAdmin = await site.anonymous.signIn("con1.admin", PASSWORD);
});
afterAll(() => site.stop());

async function post(client, body, query = "") {
  const response = await client.fetch(`/api/imports/users${query}`, { method: "POST", body });
  return { status: response.status, ...(await response.json()) };
}

const error = (row, column, cause) => ({ row, column, cause: expect.stringContaining(cause) });

/** Everything that an import could add or change. */
function stored() {
  return Promise.all([
    site.sql("checksum table users, passwords, grants, links, outbox"),
    site.sql("select count(*) from audit_logs where action in ('USER_CREATED', 'ACCESS_GRANTED', 'USERS_IMPORTED')"),
  ]);
}

async function grantsOf(username) {
  const rows = await site.sql(
    `select r.name, coalesce(c.code, p.code, o.code) place from grants g
     join users u on u.id = g.user_id join roles r on r.id = g.role_id left join contracts c on c.id = g.contract_id
     left join projects p on p.id = g.project_id left join organizations o on o.id = g.organization_id
     where u.username = ? order by g.id`,
    [username],
  );
  return rows.map(({ name, place }) => `${name} in ${place}`);
}

describe("the route", () => {
  test("the sample is previewed, then imported, and a second run adds nothing", async () => {
    const file = readFileSync(SAMPLE);
    const before = await stored();
    const preview = await post(admin, file, "?dryRun=true");
    expect(preview).toMatchObject({ status: 200, errors: [], written: false });
    expect(JSON.stringify(preview)).not.toContain("/invitation");
    expect(await stored()).toEqual(before);

    const report = await post(admin, file);
    expect(report).toMatchObject({ status: 200, errors: [], written: true, rows: preview.rows });
    expect(report.rows[2]).toMatchObject({ row: 4, name: "ผู้ทดสอบ หน้างาน", email: null, account: "invited" });
    expect(await Promise.all(report.rows.map(({ username }) => grantsOf(username)))).toEqual([
      ["Project Manager in PORT3"],
      ["Document Control in CONS"],
      ["Editor in C1"],
      ["Viewer in C2"],
    ]);
    const { items } = await admin.query("audit.list", { action: "USERS_IMPORTED" });
    expect(items).toMatchObject([{ username: "admin", details: { rows: 4, created: 4 } }]);

    const [tables] = await stored();
    const again = await post(admin, file);
    expect(again.rows.map(({ account }) => account)).toEqual(Array(4).fill("exists"));
    expect((await stored())[0]).toEqual(tables);

    await site.anonymous.mutate("auth.link.redeem", { token: tokenOf(report.rows[2].inviteUrl), password: PASSWORD });
    const user = await site.anonymous.signIn("con1.site", PASSWORD);
    expect(await user.query("auth.me")).toMatchObject({ roles: ["Editor"] });
  });

  test("a Thai table reads alike from Windows-874 and from a workbook, and a user may fill several rows", async () => {
    const lines = [
      ["รายชื่อผู้ใช้"],
      ["ชื่อผู้ใช้", "ชื่อ-นามสกุล", "หน่วยงาน", "บทบาท", "โครงการ", "สัญญา", "วันหมดอายุ"],
      ["Somchai ", "สมชาย ใจดี", "cons", "viewer", "port3", "c1", "1/2/2642"],
      ["somchai", "สมชาย ใจดี", "CONS", "Document\u00a0Control", "PORT3", "C2", ""],
    ];
    const xlsx = await workbook({ Users: lines.map((cells) => row(...cells)).join("") });
    const preview = await post(admin, xlsx, "?dryRun=true");
    const report = await post(admin, iconv.encode(lines.map((cells) => cells.join(";")).join("\r\n"), "windows-874"));
    expect(report.rows).toMatchObject(preview.rows);
    expect(report.rows).toMatchObject([
      { row: 3, username: "somchai", name: "สมชาย ใจดี", expiresAt: "2099-02-01", account: "invited" },
      { row: 4, account: "exists" },
    ]);
    expect(await grantsOf("somchai")).toEqual(["Viewer in C1", "Document Control in C2"]);
  });

  test("a carried-over bcrypt hash signs in, is upgraded, and is never shown or replaced", async () => {
    const hash = hashSync("old password", 4).replace(/^\$2.\$/, "$$2y$$");
    const table = (value) => `username,name,organization,password_hash\nlegacy,Legacy,OWNER,${value}`;
    const passwords = () =>
      site.sql("select scheme, hash from passwords join users u on u.id = user_id where username = 'legacy'");
    const report = await post(admin, table(hash));
    expect(report.rows).toMatchObject([{ account: "password kept" }]);
    expect(JSON.stringify([report, await admin.all("audit.list")])).not.toContain(hash.slice(7));

    const again = await post(admin, table(hashSync("another", 4)));
    expect(again.notes).toEqual([expect.stringContaining("keeps its password")]);
    expect(await passwords()).toEqual([{ scheme: "bcrypt", hash }]);

    await site.anonymous.signIn("legacy", "old password");
    expect(await passwords()).toMatchObject([{ scheme: "hmac-bcrypt-1" }]);
    const user = await site.anonymous.signIn("legacy", "old password");
    expect(await user.query("auth.me")).toMatchObject({ username: "legacy" });
  });

  test("every error names its row, column and cause, and the valid rows are not written either", async () => {
    const before = await stored();
    const report = await post(
      admin,
      `User Name,Name,Company,Role,Project,Contract,E-mail,Expires,password_hash
fine,Fine,OWNER,Viewer,PORT3,,fine@example.com,,
x,,OWNER,,,,nobody,,
bad.org,A,NOPE,,,,,,
bad.role,A,OWNER,Chief,,,,,
bad.project,A,OWNER,Viewer,PORT9,,,,
bad.contract,A,OWNER,Viewer,PORT3,C9,,,
no.project,A,OWNER,Viewer,,C1,,,
no.role,A,OWNER,,PORT3,,,,
past,A,OWNER,Viewer,,,,2020-01-01,
bad.date,A,OWNER,Viewer,,,,soon,
bad.hash,A,OWNER,,,,,,Hunter2-Hunter2
fine,Other,OWNER,,,,,,
global,A,OWNER,Superadmin,,,,,`,
    );
    expect(report).toMatchObject({ status: 422, written: false });
    expect(report.errors).toEqual([
      error(3, "User Name", "3"),
      error(3, "Name", "equired"),
      error(3, "E-mail", "email"),
      error(4, "Company", "“NOPE” was not found"),
      error(5, "Role", "“Chief” was not found"),
      error(6, "Project", "PORT9"),
      error(7, "Contract", "C9"),
      error(8, "Project", "needs a value"),
      error(9, "Role", "needs a value"),
      error(10, "Expires", "future"),
      error(11, "Expires", "“soon” is not a date"),
      error(12, "password_hash", "bcrypt"),
      error(13, "Name", "earlier row"),
      error(14, "Role", "global scope only"),
    ]);
    expect(JSON.stringify(report)).not.toMatch(/Hunter2|\/invitation/);
    expect(await stored()).toEqual(before);
  });

  test.each([
    ...["password", "Initial Password", "user_pwd", "รหัสผ่าน"].map((header) => [header, "never imported in clear"]),
    ["ContractID", "Read it as “contract”"],
    ["Access expiration", "Read it as “expires”"],
  ])("a column named %s is refused, since skipping it would mislead", async (header, cause) => {
    const report = await post(admin, `username,name,organization,role,${header}\nskipped,A,OWNER,Viewer,Hunter2`);
    expect(report).toMatchObject({ status: 422, written: false, errors: [error(1, header, cause)] });
    expect(JSON.stringify(report).includes("Hunter2")).toBe(!cause.includes("in clear"));
  });

  test("other unknown columns are only noted", async () => {
    const table = "username,name,organization,role,Contractor,password_changed_at\nnoted,A,OWNER,Viewer,x,y";
    expect(await post(admin, table, "?dryRun=true")).toMatchObject({
      errors: [],
      notes: [expect.stringContaining("Contractor, password_changed_at")],
    });
  });

  test("an Org Admin imports into their own organization", async () => {
    expect(await post(orgAdmin, `${HEADER}\ncon1.new,New,CON1,Editor,,`)).toMatchObject({ written: true });
    expect(await grantsOf("con1.new")).toEqual(["Editor in CON1"]);
  });

  test("a table neither raises its importer's rights nor touches another organization", async () => {
    await post(admin, `${HEADER}\ncon2.rival,Rival,CON2,,,`);
    const before = await stored();
    const report = await post(
      orgAdmin,
      `${HEADER},email
con1.admin,Test con1.admin,CON1,Superadmin,,,
con1.admin,Test con1.admin,CON1,Viewer,PORT3,,
con1.admin,Test con1.admin,CON1,Viewer,PORT3,C2,
puppet,Puppet,CON1,Contract Admin,PORT3,C1,
mole,Mole,CON2,,,,
con2.rival,Rival,CON1,Viewer,,,
con2.rival,Rival,CON2,,,,mine@example.com
admin,Admin,CON1,,,,mine@example.com`,
    );
    expect(report.errors.map(({ row }) => row)).toEqual([2, 3, 4, 5, 6, 7, 8, 9]);
    expect(await stored()).toEqual(before);
    const { items } = await admin.query("audit.list", { action: "ACCESS_DENIED", username: "con1.admin" });
    expect(items).toMatchObject([{ details: { operation: "import users" } }]);
  });

  test("another contractor's organization and contract answer as if they did not exist", async () => {
    const errorsOf = async (organization, contract) => {
      const table = `${HEADER}\naaa,A,${organization},,,\nbbb,B,CON1,Viewer,PORT3,${contract}`;
      return JSON.stringify((await post(orgAdmin, table)).errors).replace(/CON\d|C\d/g, "");
    };
    expect(await errorsOf("CON2", "C2")).toBe(await errorsOf("CON9", "C9"));
  });

  test("it takes the right to manage users, known options and a table within the limit", async () => {
    await addUser(admin, "plain");
    const table = `${HEADER}\nnever,A,OWNER,,,`;
    const before = await stored();
    expect((await post(site.anonymous, table)).status).toBe(401);
    expect((await post(admin, table, "?dry-run=true")).status).toBe(400);
    expect((await post(admin, table.padEnd(200_001, "\n"))).error.data.reason).toBe("TABLE_TOO_LARGE");
    expect(await stored()).toEqual(before);
    expect((await post(await site.anonymous.signIn("plain", PASSWORD), table)).status).toBe(403);
  });

  test("two imports of one table at once create each account once", async () => {
    const table = `${HEADER}\ntwin1,A,OWNER,Viewer,,\ntwin2,B,OWNER,Viewer,,`;
    const reports = await Promise.all([post(admin, table), post(admin, table)]);
    expect(reports.map(({ rows }) => rows[1].account).sort()).toEqual(["exists", "invited"]);
    expect(await grantsOf("twin2")).toEqual(["Viewer in OWNER"]);
  });

  test("an import whose caller has gone is undone", async () => {
    const body = [HEADER, ...Array.from({ length: 3000 }, (_, n) => `gone${n},A,OWNER,Viewer,,`)].join("\n");
    const leave = new AbortController();
    const call = admin.fetch("/api/imports/users", { method: "POST", body, signal: leave.signal }).catch(() => {});
    const isLocked = () => site.sql("select 1 from instance for update skip locked").then((rows) => rows.length === 0);
    await vi.waitUntil(isLocked, { timeout: 30_000 });
    leave.abort();
    await call;
    await site.sql("select 1 from instance for update");
    expect(await site.sql("select username from users where username like 'gone%'")).toEqual([]);
  });
});

describe("the command, beside a running server", () => {
  function run(table, ...options) {
    const file = join(site.folder, "users.csv");
    writeFileSync(file, table);
    return runBollard(["import", "users", file, ...options], site.env);
  }

  test("a dry run prints JSON and writes nothing; the import prints links that the server honours", async () => {
    const table = `${HEADER},expires\ncli.user,ผู้ใช้,CON2,Viewer,PORT3,C2,01/02/2099`;
    const before = await stored();
    const dry = await run(table, "--dry-run", "--json", "--date-order", "month-first");
    expect(dry).toMatchObject({ code: 0, stderr: "" });
    expect(JSON.parse(dry.stdout)).toMatchObject({ rows: [{ expiresAt: "2099-01-02" }], errors: [], written: false });
    expect(await stored()).toEqual(before);

    const { code, stdout } = await run(table);
    expect(code).toBe(0);
    expect(stdout).toContain("Accounts created: 1.");
    const token = tokenOf(/https:\S+/.exec(stdout)[0]);
    expect(await site.anonymous.mutate("auth.link.describe", { token })).toMatchObject({ username: "cli.user" });
    const { items } = await admin.query("audit.list", { action: "USERS_IMPORTED" });
    expect(items[0]).toMatchObject({ username: null, userAgent: "bollard" });
  });

  test("a bad row and a missing file each exit with 1 and say why", async () => {
    const bad = await run(`${HEADER}\ncli.fine,A,OWNER,,,\ncli.bad,A,NOPE,,,`);
    expect(bad).toMatchObject({
      code: 1,
      stdout: expect.stringContaining(
        "\nRow 3, column “organization”: “NOPE” was not found.\n1 error. Nothing was imported.\n",
      ),
    });
    expect((await refusal(admin.query("users.get", { username: "cli.fine" }))).reason).toBe("UNKNOWN_NAME");
    expect(await runBollard(["import", "users", "missing.csv"], site.env)).toMatchObject({
      code: 1,
      stderr: "bollard: Cannot read missing.csv: there is no such file.\n",
    });
  });
});
