import { join } from "node:path";
import { addUser, layOutProject, PASSWORD } from "../support/scratch";
import { act, expect, fillSignIn, inspect, takeSession, test } from "./fixtures";

const row = (page, text) => page.getByRole("row").filter({ hasText: text });

test("an administrator imports users, grants a custom role, and sees who reaches what", async ({ page, server }) => {
  const admin = await server.signInAsAdmin();
  await layOutProject(admin);
  await addUser(admin, "ช่าง1", { organization: "CON1" });
  const { id } = await admin.mutate("documents.create", {
    project: "PORT3",
    contract: "C1",
    number: "1",
    title: "Piles",
  });
  await takeSession(page);

  await page.goto("/admin/users-import");
  const wrong = "username,name,organization\nxy,Short,OWNER\nlost,Lost,NOWHERE\n";
  await page.getByLabel("Table").setInputFiles({ name: "users.csv", mimeType: "text/csv", buffer: Buffer.from(wrong) });
  await expect(row(page, "“NOWHERE” was not found")).toContainText("organization");
  await expect(page.getByRole("button", { name: /^Import/ })).toHaveCount(0);
  await inspect(page, "import-errors");
  await page
    .getByLabel("Table", { exact: true })
    .setInputFiles(join(import.meta.dirname, "../fixtures/register/users.csv"));
  await expect(page.getByText("New, by invitation")).toHaveCount(4);
  expect(await admin.all("users.list")).toHaveLength(2);
  await page.getByRole("button", { name: "Import 4 rows" }).click();
  await expect(page.getByText("4 accounts created")).toBeVisible();
  await expect(page.getByRole("button", { name: "Invitation link" })).toHaveCount(4);
  await inspect(page, "import-done");

  await page.getByRole("link", { name: "Roles" }).click();
  await act(page, "New role", { Name: "Inspector", "See documents": true }, "Create");
  await page.getByLabel("Inspector: Open and download files").check();
  await inspect(page, "role-matrix");
  await act(page, "Save");
  await expect(page.getByRole("button", { name: "Rename" })).toBeVisible();

  await page.getByRole("link", { name: "Contracts" }).click();
  await page.getByRole("link", { name: "C1" }).click();
  const tomorrow = new Date(Date.now() + 2 * 86_400_000).toISOString().slice(0, 10);
  await act(page, "Grant access", { Username: "ช่าง1", Role: "Inspector", Until: tomorrow });
  await expect(row(page, "ช่าง1")).toContainText("Expires soon");
  await inspect(page, "contract-access");
  const [download] = await Promise.all([page.waitForEvent("download"), page.getByLabel("Export as Excel").click()]);
  expect(download.suggestedFilename()).toMatch(/^access-review-PORT3-C1-.*\.xlsx$/);

  await page.goto(`/documents/${id}`);
  await expect(row(page, "ช่าง1")).toContainText("The document is in that contract");
  const explained = await act(page, "Check a user", { Username: "ช่าง1" });
  await expect(explained).toContainText("See documents · Open and download files");
  await inspect(page, "explain");
  await page.getByRole("button", { name: "Done" }).click();
  await act(page, "Edit", { Title: "Piles, as built" }, "Save");
  await expect(page.getByRole("heading", { name: "Piles, as built" })).toBeVisible();
  expect(await admin.query("documents.get", { id })).toMatchObject({ contract: "C1", originator: "OWNER" });

  await page.getByRole("link", { name: "Users" }).click();
  await page.getByRole("link", { name: "ช่าง1" }).click();
  await act(page, "Revoke");
  await expect(page.getByText("No grants")).toBeVisible();
  await act(page, "Grant access", { Scope: "organization/CON1", Role: "Editor" });
  await expect(row(page, "Editor")).toContainText("Organization CON1");
  await act(page, "Edit", { Phone: "+66 2 000 0000" }, "Save");
  await expect(page.getByText("+66 2 000 0000")).toBeVisible();

  await page.goto("/admin/contracts/PORT3/C2");
  await act(page, "Edit", { "CONS · CONS Ltd": false }, "Save");
  await expect(page.getByText("CON2, OWNER")).toBeVisible();
  await act(page, "Archive");
  await expect(page.getByRole("heading", { level: 1 })).toContainText("Archived");
});

test("a contractor's administrator sees their own people alone, and resets a password by link", async ({
  page,
  server,
}) => {
  const admin = await server.signInAsAdmin();
  await layOutProject(admin);
  for (const [username, organization] of [
    ["boss", "CON1"],
    ["clerk", "CON1"],
    ["rival", "CON2"],
  ])
    await addUser(admin, username, { organization });
  await admin.mutate("access.grant", {
    username: "boss",
    role: "Org Admin",
    scope: { level: "organization", organization: "CON1" },
  });
  const { id } = await admin.mutate("documents.create", {
    project: "PORT3",
    contract: "C2",
    originator: "CON2",
    number: "BID",
    title: "Prices",
  });
  await takeSession(page, { username: "boss", password: PASSWORD });

  for (const path of [
    "/documents",
    "/admin/organizations",
    "/admin/contracts",
    "/admin/users",
    "/admin/access",
    "/admin/audit",
  ]) {
    await page.goto(path);
    await expect(page.getByText(/No documents yet/).or(page.getByRole("table"))).toBeVisible();
    await expect(page.locator("main")).not.toContainText(/CON2|Works C2|rival|Prices/);
  }
  for (const path of [`/documents/${id}`, "/admin/users/rival", "/admin/contracts/PORT3/C2"]) {
    await page.goto(path);
    await expect(page.locator("main")).toContainText(/not found/i);
  }

  await addUser(admin, "leaver", { organization: "CON1" });
  const scope = { level: "contract", project: "PORT3", contract: "C1" };
  await admin.mutate("access.grant", { username: "leaver", role: "Editor", scope });
  await page.goto("/admin/users/leaver");
  await expect(page.getByText("You can disable it")).toBeVisible();
  await expect(page.getByRole("button", { name: "Reset password" })).toHaveCount(0);
  await inspect(page, "user-holds-more");
  await act(page, "Disable");
  await expect(page.getByText("Disabled", { exact: true })).toBeVisible();

  await page.goto("/admin/users/clerk");
  const dialog = await act(page, "Reset password", {}, "Make link");
  const link = await dialog.getByLabel("Reset link").inputValue();
  await inspect(page, "reset-link");
  await page.context().clearCookies();
  await page.goto("/login");
  await page.getByRole("link", { name: "Forgot your password?" }).click();
  await expect(page.getByText("Ask your administrator for a reset link")).toBeVisible();
  await page.goto(link);
  await page.getByLabel("Password", { exact: true }).fill("Capstan-Rope-88");
  await inspect(page, "reset-password");
  await page.getByRole("button", { name: "Set password" }).click();
  await expect(page.getByText("You have not been given access")).toBeVisible();
  await page.getByRole("button", { name: "Sign out" }).click();
  await fillSignIn(page, { username: "clerk", password: PASSWORD });
  await expect(page.getByText("Invalid credentials")).toBeVisible();
});
