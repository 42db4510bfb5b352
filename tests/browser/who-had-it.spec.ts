import { refusal } from "../support/client";
import { addUser, layOutProject, PASSWORD } from "../support/scratch";
import { act, expect, inspect, signIn, speakThai, takeSession, test } from "./fixtures";

test.use({ settings: { ALERT_FAILURES_PER_ACCOUNT: "1" }, timezoneId: "Europe/London" });

const NUMBER = "C1-DWG-ST-0201";
const project = { level: "project", project: "PORT3" };

async function passDrawingAround(server) {
  const admin = await server.signInAsAdmin();
  await layOutProject(admin);
  const people = {};
  for (const [username, name, organization, role, scope] of [
    ["malee", "Malee Srisuk", "CON1", "Document Control", { ...project, level: "contract", contract: "C1" }],
    ["anan", "Anan Lek Wongsa", "CONS", "Viewer", project],
    ["pim", "พิมพ์ชนก ใจดี", "OWNER", "Viewer", project],
    ["auditor", "Kanya Rattana", "OWNER", "Auditor", project],
  ]) {
    await addUser(admin, username, { name, organization, role, scope });
    people[username] = await server.anonymous.signIn(username, PASSWORD);
  }
  const { malee, anan, pim } = people;
  const place = { project: "PORT3", contract: "C1" };
  async function file(number) {
    const { id } = await malee.mutate("documents.create", { ...place, number, title: "Pile layout" });
    return { id, file: await malee.upload(id, "piles", { name: "piles.txt", revision: "A" }) };
  }
  const [drawing, other] = [await file(NUMBER), await file("C1-DWG-ST-0202")];
  const items = [{ documentId: drawing.id }];
  const draft = await malee.mutate("transmittals.create", {
    ...place,
    subject: "Piles",
    purpose: "review",
    to: ["OWNER"],
    items,
  });
  await malee.mutate("transmittals.issue", { id: draft.id });
  await anan.download(other.file.id);
  for (const reader of [anan, pim]) await reader.download(drawing.file.id);
  await admin.mutate("audit.verify");
  return drawing;
}

test("a project's auditor finds who had a drawing, by its number, a name and an organization", async ({
  page,
  server,
}) => {
  const drawing = await passDrawingAround(server);
  await signIn(page, { username: "auditor", password: PASSWORD });
  await page.getByRole("link", { name: "Audit log" }).click();
  await expect(page.getByRole("button", { name: /^Downloads/ })).toBeVisible();
  await expect(page.getByRole("button", { name: /^(Sign-ins|Failures)/ })).toHaveCount(0);
  await expect(page.getByText(/^Verified .* GMT\+7$/)).toBeVisible();

  const rows = page.locator("main tbody tr");
  await page.getByLabel("Action").selectOption({ label: "File downloaded" });
  await expect(rows).toHaveCount(3);
  for (const typed of [drawing.id, NUMBER]) {
    await page.getByLabel("Document", { exact: true }).fill(typed);
    await expect(page).toHaveURL(new RegExp(typed));
    await expect(rows).toHaveText([/พิมพ์ชนก ใจดี.*OWNER/, /Anan Lek Wongsa.*CONS/]);
  }
  await page.getByLabel("Person").fill("anan wong");
  await expect(page.getByRole("listbox").getByRole("option")).toHaveText([/Anan Lek Wongsa/]);
  await inspect(page, "who-had-it");
  await page.keyboard.press("ArrowDown");
  await page.keyboard.press("Enter");
  await expect(rows).toHaveText([/anan downloaded/]);
  await page.getByLabel("Person").clear();
  await page.getByLabel("Organization").selectOption("OWNER");
  await expect(rows).toHaveText([/pim downloaded/]);

  await page.getByRole("button", { name: "Clear" }).click();
  await rows.getByTitle("TRANSMITTAL_ISSUED").click();
  await expect(page.getByRole("dialog")).toContainText(`Number: ${NUMBER}`);
  await expect(page.getByRole("dialog")).not.toContainText(/[{"]|manifestHash|TRANSMITTAL_/);
  await inspect(page, "who-had-it-details");

  await speakThai(page);
  await page.reload();
  await expect(rows.getByText("มอบบทบาท ผู้อ่าน ให้ pim")).toBeVisible();
  await inspect(page, "who-had-it-thai");
  await page.setViewportSize({ width: 390, height: 780 });
  await page.getByLabel("บุคคล").fill("ใจดี");
  await expect(page.getByRole("option", { name: "พิมพ์ชนก" })).toBeVisible();
  await inspect(page, "who-had-it-thai-phone");
  await page.getByRole("option", { name: "พิมพ์ชนก" }).click();
  await expect(rows).toHaveCount(1);
});

test("many alerts show in the menu and leave the log in sight, and one is closed with a note", async ({
  page,
  server,
}) => {
  await passDrawingAround(server);
  for (const [index, name] of ["malee", "anan", "pim", "auditor"].entries())
    await refusal(server.anonymous.from(`203.0.113.${index}`).signIn(name, "wrong"));
  await takeSession(page);
  await page.goto("/admin/audit");
  await expect(page.getByRole("link", { name: "Audit log" })).toContainText("Alerts: 4Routine grants: 1");
  const alerts = page.getByRole("region", { name: "Alerts" });
  await expect(alerts.getByRole("listitem")).toHaveCount(1);
  await expect(page.getByRole("region", { name: "Audit log" }).getByRole("row").nth(3)).toBeInViewport();
  await inspect(page, "alerts");
  await alerts.getByRole("button", { name: "Show all 4" }).click();
  await expect(alerts.getByRole("listitem")).toHaveCount(4);

  await alerts.getByRole("button", { name: "Routine grants" }).click();
  await expect(alerts.getByText("An administrative role was granted")).not.toHaveClass(/danger/);
  await act(page, "Acknowledge", { "Note (optional)": "Appointed in meeting 12" });
  await expect(page.getByRole("link", { name: "Audit log" })).not.toContainText("Routine");
  await alerts.getByRole("button", { name: "Earlier" }).click();
  await expect(alerts).toContainText("Appointed in meeting 12");
});
