import { addUser, layOutProject, PASSWORD } from "../support/scratch";
import { act, expect, inspect, signIn, speakThai, takeSession, test } from "./fixtures";

test.use({ timezoneId: "Asia/Bangkok" });

test("a first administrator gets a colleague working in 18 clicks, without leaving the checklist", async ({ page }) => {
  await signIn(page);
  let clicks = 0;
  // A choice from a list takes two clicks, and a tick one. Text fields are reached with Tab.
  function create(button, typed, chosen = {}) {
    clicks += 2 + Object.values(chosen).reduce((sum, value) => sum + (value === true ? 1 : 2), 0);
    return act(page, button, { ...typed, ...chosen }, "Create");
  }
  const steps = page.getByRole("region", { name: "First steps" });
  await expect(steps.getByRole("button")).toHaveText(["New organization"]);
  await create("New organization", { Code: "OWNER", Name: "Port Authority" });
  await create("New organization", { Code: "CON1", Name: "Harbour Works" });
  await create("New project", { Code: "PORT3", Name: "Port, phase 3" }, { Owner: "OWNER" });
  await create("New contract", { Code: "C1", Name: "Quay wall" }, { "CON1 · Harbour Works": true });
  await expect(steps.getByRole("img", { name: "Finished" })).toHaveCount(3);
  await page.reload();
  await expect(steps.getByRole("img", { name: "Finished" })).toHaveCount(3);
  await inspect(page, "first-colleague-steps");

  const colleague = { Username: "malee", "Full name": "Malee Srisuk" };
  const dialog = await create("New user", colleague, { Organization: "CON1", Role: "Editor" });
  await expect(page.getByText("Bollard is ready for your team")).toBeVisible();
  // By role: until the form has gone, its checkbox answers to that label too.
  const invitation = await dialog.getByRole("textbox", { name: "Invitation link" }).inputValue();
  // And one more, to copy it.
  expect(clicks + 1).toBe(18);

  await page.goto("/admin/users/malee");
  await expect(page.getByRole("row", { name: "Editor Contract PORT3 / C1" })).toBeVisible();
  const asked = page.waitForResponse(/users\.list/);
  await page.goto("/documents");
  await asked;
  await inspect(page, "first-colleague-done");
  await expect(page.getByText("Give a colleague access")).toHaveCount(0);

  // A page that is still asking would be sent to sign in, in the middle of the next navigation.
  await page.goto("about:blank");
  await page.context().clearCookies();
  await page.goto(invitation);
  await page.getByLabel("Password", { exact: true }).fill(PASSWORD);
  await page.getByRole("button", { name: "Set password" }).click();
  await expect(page.getByRole("link", { name: "Malee Srisuk" })).toBeVisible();
  await page.goto("/documents");
  await expect(page.getByText("Drop files anywhere")).toBeVisible();
});

test("someone added without access is flagged, and gets it from their row", async ({ page, server }) => {
  await layOutProject(await server.signInAsAdmin());
  await signIn(page);
  const dialog = await act(
    page,
    "New user",
    { Username: "anan", "Full name": "Anan Lek Wongsa", Organization: "CON1" },
    "Create",
  );
  await expect(dialog).toContainText("nothing is visible");
  await dialog.getByRole("button", { name: "Done" }).click();
  await page.getByRole("link", { name: "Already added?" }).click();
  await page.waitForURL(/access=none/);
  await page.getByLabel("Search").fill("Anan Wongsa");
  await expect(page).toHaveURL(/query=/);
  await expect(page.getByRole("row", { name: "anan" })).toContainText("No access");
  await expect(page.getByRole("row")).toHaveCount(2);
  await inspect(page, "users-without-access");
  await act(page, "Grant access", { Scope: "project/PORT3", Role: "Viewer" });
  await expect(page.getByText("Nothing matches")).toBeVisible();

  await page.goto("/admin/contracts/PORT3/C1");
  await page.getByRole("button", { name: "Grant access" }).click();
  await page.getByLabel("Username").fill("Anan Wongsa");
  await expect(page.getByRole("listbox").getByRole("option")).toHaveCount(1);
  await inspect(page, "grant-picker");
  await page.getByRole("option", { name: "Anan Lek Wongsa" }).click();
  await expect(page.getByLabel("Username")).toHaveValue("anan");

  await page.goto("/admin/users");
  await page.getByRole("button", { name: "New user" }).click();
  await page.getByRole("dialog").getByLabel("Organization").selectOption("CON2");
  await page.getByLabel("Role").selectOption("Editor");
  await inspect(page, "new-user");
  await speakThai(page);
  await page.setViewportSize({ width: 390, height: 780 });
  await page.reload();
  await inspect(page, "users-thai-phone");
  await page.getByRole("button", { name: "เพิ่มผู้ใช้" }).click();
  await page.getByRole("dialog").getByLabel("องค์กร").selectOption("CON2");
  await page.getByLabel("บทบาท").selectOption({ label: "ผู้ควบคุมเอกสาร" });
  await inspect(page, "new-user-thai-phone");
});

test("each tab names what it shows, at the cost of no second view, and times at home name no zone", async ({
  page,
  server,
}) => {
  const admin = await server.signInAsAdmin();
  await layOutProject(admin);
  await addUser(admin, "malee", {
    organization: "CON1",
    role: "Document Control",
    scope: { level: "project", project: "PORT3" },
  });
  const malee = await server.anonymous.signIn("malee", PASSWORD);
  const { id } = await malee.mutate("documents.create", { project: "PORT3", number: "LET-A", title: "Stop work" });
  await malee.upload(id, "Stop", { name: "letter.txt" });
  const draft = { project: "PORT3", subject: "Claim", purpose: "review", to: ["OWNER"], items: [{ documentId: id }] };
  const sent = await malee.mutate("transmittals.create", draft);
  const { number } = await malee.mutate("transmittals.issue", { id: sent.id });
  await takeSession(page);
  await page.goto("/documents");
  await page.getByRole("link", { name: "LET-A", exact: true }).click();
  await expect(page).toHaveTitle("LET-A Stop work · Bollard");
  await expect(page.locator("time").first()).toBeAttached();
  await expect(page.locator("main")).not.toContainText("GMT");
  await page.getByRole("link", { name: "Users" }).click();
  await expect(page).toHaveTitle("Users · Bollard");
  expect(await admin.all("audit.list", { action: "DOCUMENT_VIEWED" })).toHaveLength(1);
  await page.getByRole("link", { name: "malee" }).click();
  await expect(page).toHaveTitle("Test malee · Bollard");
  await page.goBack();
  await expect(page).toHaveTitle("Users · Bollard");
  for (const [path, title] of [
    [`/transmittals/${sent.id}`, `${number} Claim`],
    ["/admin/projects/PORT3", "PORT3 Port, phase 3"],
    ["/admin/contracts/PORT3/C1", "C1 Works C1"],
  ]) {
    await page.goto(path);
    await expect(page).toHaveTitle(`${title} · Bollard`);
  }
});
