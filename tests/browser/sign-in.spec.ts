import { ADMIN, addUser, layOutProject, PASSWORD } from "../support/scratch";
import { runSql } from "../support/sql";
import { act, expect, fillSignIn, inspect, signIn, takeSession, test } from "./fixtures";

const ACCESS = "__Host-bollard-access";

test("the sign-in form suits password managers, shows the password, warns of caps lock and counts down", async ({
  page,
}) => {
  await page.goto("/login");
  const password = page.getByLabel("Password", { exact: true });
  await expect(page.getByLabel("Username")).toHaveAttribute("autocomplete", "username");
  await expect(password).toHaveAttribute("autocomplete", "current-password");
  await expect(page.getByRole("button", { name: "Sign in" })).toBeEnabled();
  await expect(password).toHaveAttribute("type", "password");
  const paste = (field) => field.dispatchEvent(new ClipboardEvent("paste", { bubbles: true, cancelable: true }));
  expect(await password.evaluate(paste), "pasting is not prevented").toBe(true);
  await page.getByRole("button", { name: "Show password" }).click();
  await expect(password).toHaveAttribute("type", "text");
  await password.dispatchEvent("keydown", { key: "A", modifierCapsLock: true });
  await expect(page.getByText("Caps Lock is on")).toBeVisible();

  for (let attempt = 0; attempt < 5; attempt++) {
    await Promise.all([page.waitForResponse(/credentials/), fillSignIn(page, { ...ADMIN, password: "wrong" })]);
    await expect(page.getByText("Invalid credentials")).toBeVisible();
  }
  await fillSignIn(page);
  const countdown = page.getByText(/Try again in \d+ seconds/);
  const first = await countdown.textContent();
  await expect(countdown).not.toHaveText(first);
  await expect(page.getByRole("button", { name: "Sign in" })).toBeDisabled();
  await inspect(page, "sign-in-limited");
});

test("page scripts see no token, and signing out ends the session even without the access cookie", async ({
  page,
  context,
  server,
}) => {
  await page.goto("/login");
  await fillSignIn(page);
  await page.waitForURL("/documents");
  const cookies = await context.cookies();
  expect(
    cookies.every(
      ({ name, httpOnly, secure, sameSite }) => name.startsWith("__Host-") && httpOnly && secure && sameSite === "Lax",
    ),
  ).toBe(true);
  expect(await page.evaluate(() => document.cookie + JSON.stringify([localStorage, sessionStorage]))).toBe("[{},{}]");
  const token = cookies.find(({ name }) => name === ACCESS).value;
  expect(await page.content()).not.toContain(token);
  const holder = server.anonymous.with({ authorization: `Bearer ${token}` });
  expect(await holder.query("auth.me")).toMatchObject({ username: "admin" });

  await page.getByRole("button", { name: "Sign out" }).focus();
  await context.clearCookies({ name: ACCESS });
  await page.keyboard.press("Enter");
  await page.waitForURL(/\/login/);
  await expect(holder.query("auth.me")).rejects.toMatchObject({ reason: "SESSION_ENDED" });
});

test("a link opens after the access token expired, and a half-filled form keeps its text", async ({
  page,
  context,
}) => {
  await page.goto("/admin/audit?action=LOGIN_SUCCESS");
  await fillSignIn(page);
  await page.waitForURL("/admin/audit?action=LOGIN_SUCCESS");

  await context.clearCookies({ name: ACCESS });
  await page
    .getByRole("link", { name: "Account" })
    .or(page.getByRole("link", { name: "admin" }))
    .click();
  await expect(page.getByText("This device")).toBeVisible();
  await context.clearCookies({ name: ACCESS });
  await page.goto("/admin/organizations");
  await page.getByRole("button", { name: "New organization" }).click();
  await page.getByLabel("Code").fill("OWNER");
  await page.getByLabel("Name").fill('slope < 2% & "as built"');
  await context.clearCookies({ name: ACCESS });
  await page.getByRole("button", { name: "Create" }).click();
  await expect(page.getByRole("cell", { name: 'slope < 2% & "as built"' })).toBeVisible();
});

test("a link on another site asks before it downloads", async ({ page, server }) => {
  await signIn(page);
  const link = `${server.url}/api/exports/audit?format=csv`;
  await page.goto(`https://127.0.0.1:${server.env.PORT}/login`);
  await page.evaluate((address) => location.assign(address), link);
  await page.waitForURL(/\/download\?/);
  await inspect(page, "download");
  const admin = await server.signInAsAdmin();
  const exported = () => admin.all("audit.list", { action: "AUDIT_EXPORTED" });
  expect(await exported()).toEqual([]);
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("link", { name: "Download" }).click(),
  ]);
  expect(download.suggestedFilename()).toMatch(/^audit-.*\.csv$/);
  expect(await exported()).toHaveLength(1);
});

test("signing out without the server clears the page, and says that the session may live", async ({
  page,
  context,
}) => {
  await takeSession(page);
  await page.goto("/account");
  await expect(page.getByText("This device")).toBeVisible();
  await context.setOffline(true);
  await page.getByRole("banner").getByRole("button", { name: "Sign out" }).click();
  await expect(page.getByText("You may still be signed in")).toBeVisible();
  await expect(page.getByText("This device")).toHaveCount(0);
  await context.setOffline(false);
  await inspect(page, "covered");
  await page.getByRole("button", { name: "Sign out" }).click();
  await page.waitForURL("/login");
});

test("a sign-out that gets no answer clears the page too", async ({ page }) => {
  await signIn(page);
  await page.route("/api/auth/signout", () => {});
  await page.getByRole("banner").getByRole("button", { name: "Sign out" }).click();
  await expect(page.getByText("You may still be signed in")).toBeVisible({ timeout: 15_000 });
  await expect(page.getByRole("heading", { name: "Documents" })).toHaveCount(0);
});

test("under another host name the page names PUBLIC_URL instead of looping", async ({ page, server }) => {
  await page.goto(`https://127.0.0.1:${server.env.PORT}/documents`);
  await expect(page.getByRole("status")).toContainText("PUBLIC_URL");
  await fillSignIn(page);
  await expect(page.getByText(`This request did not come from ${server.url}`)).toBeVisible();
  await inspect(page, "other-host");
});

test("a temporary password must be changed first, with the rules shown as they are met", async ({ page, server }) => {
  const admin = await server.signInAsAdmin();
  await layOutProject(admin);
  await addUser(admin, "site01", { mustChangePassword: true });
  await page.goto("/account");
  await fillSignIn(page, { username: "site01", password: PASSWORD });
  await page.waitForURL(/change-password/);
  await page.getByLabel("Current password").fill(PASSWORD);
  await page.getByLabel("New password").fill("dredging");
  await expect(page.getByRole("listitem").filter({ hasText: "not met" })).toHaveText([/upper-case/, /digit/]);
  await inspect(page, "forced-change");
  await page.getByLabel("New password").fill("Dredging-Depth-16");
  await expect(page.getByRole("listitem").filter({ hasText: "not met" })).toHaveCount(0);
  await page.getByRole("button", { name: "Change password" }).click();
  await page.waitForURL("/account");
});

test("the account page signs another device out", async ({ page, server }) => {
  const program = await server.anonymous
    .with({ "user-agent": "nightly-sync/1.0" })
    .signIn(ADMIN.username, ADMIN.password);
  await takeSession(page);
  await page.goto("/account");
  const row = page.getByRole("region", { name: "Signed-in devices" }).getByRole("row", { name: /nightly-sync/ });
  await act(page, row.getByRole("button"), {}, "Sign out");
  await expect(page.getByRole("dialog")).toHaveCount(0);
  await expect(row).toHaveCount(0);
  await expect(program.query("auth.me")).rejects.toMatchObject({ status: 401 });
});

test.describe(() => {
  test.use({ settings: { SESSION_IDLE_MINUTES: "1" } });

  test("an idle user is warned, may stay, and is sent to sign in once the session is over", async ({
    page,
    server,
  }) => {
    await signIn(page);
    const warning = page.getByRole("dialog", { name: "Are you still there?" });
    await expect(warning).toBeVisible({ timeout: 30_000 });
    await inspect(page, "idle-warning");
    await page.getByRole("button", { name: "Stay signed in" }).click();
    await expect(warning).toBeHidden();
    await expect(warning).toBeVisible({ timeout: 30_000 });
    await runSql(server.dataDir, "update sessions set last_active_at = last_active_at - interval 1 minute");
    await expect(page.getByText("Your session has ended")).toBeVisible();
  });

  test("a page that loses the server during the warning is cleared on time", async ({ page, context, server }) => {
    await page.clock.install();
    await signIn(page);
    await runSql(server.dataDir, "update sessions set last_active_at = last_active_at - interval 15 second");
    await expect(page.getByRole("dialog", { name: "Are you still there?" })).toBeVisible({ timeout: 30_000 });
    await context.setOffline(true);
    await page.clock.fastForward(55_000);
    await expect(page.getByText("You may still be signed in")).toBeVisible();
    await expect(page.getByRole("heading", { name: "Documents" })).toHaveCount(0);
  });
});

test("a page that runs idle without the server is cleared", async ({ page, context }) => {
  await page.clock.install();
  const toldTheLimit = page.waitForResponse(/sessions\.timeLeft/);
  await signIn(page);
  await (await toldTheLimit).finished();
  await context.setOffline(true);
  await page.clock.fastForward("14:00");
  await expect(page.getByRole("heading", { name: "Documents", exact: true })).toBeVisible();
  // Repeated, because the page may have read its answer only after the first jump.
  await expect(async () => {
    await page.clock.fastForward("15:05");
    await expect(page.getByText("You may still be signed in")).toBeVisible({ timeout: 2000 });
  }).toPass({ timeout: 30_000 });
  await expect(page.getByRole("heading", { name: "Documents" })).toHaveCount(0);
});
