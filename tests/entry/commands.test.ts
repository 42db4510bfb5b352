import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { refusal } from "@/tests/support/client";
import { linkIn, startMailbox, tokenOf } from "@/tests/support/mailbox";
import { withMigratedTables } from "@/tests/support/migrated-tables";
import { addUser, layOutProject, PASSWORD, scratchInstance } from "@/tests/support/scratch";
import { runBollard, serveBriefly } from "@/tests/support/server-process";

let mailbox;
let server;
let admin;

beforeAll(async () => {
  mailbox = await startMailbox();
  server = await serveBriefly(await withMigratedTables(await scratchInstance({ SMTP_URL: mailbox.url })));
  admin = await server.signInAsAdmin();
  await layOutProject(admin);
});
afterAll(async () => {
  await server.stop();
  await mailbox.stop();
});

test("admin recover enables an account, gives a link and no role, and is audited", async () => {
  const { id } = await addUser(admin, "locked");
  await admin.mutate("users.setActive", { username: "locked", active: false });
  const { code, stdout } = await runBollard(["admin", "recover", "Locked", "--json"], server.env);
  expect(code).toBe(0);
  const { username, url } = JSON.parse(stdout);
  expect(username).toBe("locked");

  const password = `${PASSWORD}-new`;
  await server.anonymous.mutate("auth.link.redeem", { token: tokenOf(url), password });
  const user = await server.anonymous.signIn("locked", password);
  expect(await user.query("auth.me")).toMatchObject({ roles: [] });
  expect((await refusal(server.anonymous.mutate("auth.link.describe", { token: tokenOf(url) }))).reason).toBe(
    "LINK_INVALID",
  );
  expect((await admin.query("audit.list", { action: "ADMIN_RECOVERED" })).items).toMatchObject([
    { entityId: id, username: null, userAgent: "bollard", details: { old: { active: false } } },
  ]);
});

test("admin recover says so when there is no such user", async () => {
  expect(await runBollard(["admin", "recover", "nobody"], server.env)).toEqual({
    code: 1,
    stdout: "",
    stderr: "bollard: “nobody” was not found.\n",
  });
});

test("commands work without a server, and mail queued before or by them leaves after the next start", async () => {
  await mailbox.stop();
  const early = { username: "early", name: "Early", organization: "OWNER", email: "early@example.com" };
  const { inviteUrl } = await admin.mutate("users.create", early);
  await server.signal("SIGTERM");

  const imported = await runBollard(["import", "users", "tests/fixtures/register/users.csv", "--json"], server.env);
  expect(imported.code).toBe(0);
  const { rows } = JSON.parse(imported.stdout);
  expect(rows.map((row) => row.mailed)).toEqual([true, true, false, true]);
  const recovered = await runBollard(["admin", "recover", "admin"], server.env);
  expect(recovered).toMatchObject({ code: 0, stdout: expect.stringContaining("/reset-password#") });

  await mailbox.start();
  const { folder, env, dataDir, url } = server;
  server = await serveBriefly({ folder, env, dataDir, url });
  expect(linkIn(await mailbox.received(rows[0].email))).toBe(rows[0].inviteUrl);
  expect(linkIn(await mailbox.received(early.email))).toBe(inviteUrl);
  const earlierSession = server.anonymous.with(admin.headers);
  expect((await refusal(earlierSession.query("auth.me"))).reason).toBe("SESSION_ENDED");
});

/** The packages that are loaded along with a built file. */
function packagesOf(file, seen = new Set()) {
  if (seen.has(file)) return [];
  seen.add(file);
  const imports = [...readFileSync(file, "utf8").matchAll(/^(?:import|import .* from|} from) "(.+)";$/gm)];
  return imports.flatMap(([, name]) => (name.startsWith(".") ? packagesOf(join(dirname(file), name), seen) : name));
}

test("Next is loaded only once serve runs, and the table readers only for an import", () => {
  const entry = readFileSync("dist/bollard.js", "utf8");
  const command = (name) => packagesOf(join("dist", new RegExp(`chunks/${name}-\\w+\\.js`).exec(entry)[0]));
  expect(packagesOf("dist/bollard.js").filter((name) => !name.startsWith("node:"))).toEqual(["commander"]);
  expect(command("serve")).toContain("next");
  expect(command("import-users")).not.toContain("next");
  for (const reader of ["csv-parse", "iconv-lite", "numfmt", "yauzl"]) {
    expect(command("import-users")).toContain(reader);
    expect(command("serve")).not.toContain(reader);
  }
});
