import { LOCALE_COOKIE } from "../../domain/locales";
import { ACCESS_COOKIE } from "../../server/platform/http/cookie-names";
import { refusal } from "../support/client";
import { addUser, layOutProject } from "../support/scratch";
import { runSql } from "../support/sql";
import { act, expect, inspect, speakThai, takeSession, test } from "./fixtures";

test.use({ settings: { ALERT_FAILURES_PER_ACCOUNT: "2" }, viewport: { width: 1280, height: 960 } });

test("an administrator sees an attack as it happens, answers it, and proves the log", async ({ page, server }) => {
  const admin = await server.signInAsAdmin();
  await layOutProject(admin);
  await addUser(admin, "site01", { password: undefined });
  await admin.mutate("organizations.update", { code: "CON1", name: "Harbour Works" });
  await takeSession(page);
  await page.goto("/admin/audit");
  await expect(page.getByText("Nothing needs attention.")).toBeVisible();
  await expect(page.getByText("Live", { exact: true })).toBeVisible();

  for (let guess = 0; guess < 2; guess++) await refusal(server.anonymous.from("203.0.113.7").signIn("site01", "wrong"));
  const table = page.getByRole("region", { name: "Audit log" });
  await expect(table.getByText("site01 failed to sign in")).toHaveCount(2);
  const alerts = page.getByRole("region", { name: "Alerts" });
  await alerts.getByRole("button", { name: "Evidence" }).click();
  await expect(alerts.getByText("site01 failed to sign in")).toHaveCount(2);
  await expect(page.getByRole("button", { name: "Failures 2" })).toBeVisible();
  await inspect(page, "audit-alert");

  const inLanguage = async (value, size) => {
    await page.context().addCookies([{ name: LOCALE_COOKIE, value, url: server.url }]);
    await page.setViewportSize(size);
    await page.reload();
  };
  await inLanguage("th", { width: 360, height: 1700 });
  await page.getByRole("button", { name: "หลักฐาน" }).click();
  await expect(page.getByText("site01 เข้าสู่ระบบไม่สำเร็จ")).toHaveCount(4);
  await inspect(page, "audit-thai-phone");
  await page.getByText("admin แก้ไของค์กร CON1").click();
  await inspect(page, "audit-thai-phone-details");
  await inLanguage("en", { width: 1280, height: 960 });

  await act(page, "Disable user");
  await expect(table.getByText("admin disabled site01")).toBeVisible();
  await act(page, "Acknowledge");
  await expect(page.getByText("Nothing needs attention.")).toBeVisible();

  await page.locator("[title^='Failures,']").last().click();
  await expect(page).toHaveURL(/outcome=failure.*from=\d/);
  await expect(table.locator("tbody tr")).toHaveCount(2);
  // The browser drops this cookie when the token expires. The next subscription is refused, and must come back by itself.
  await page.context().clearCookies({ name: ACCESS_COOKIE });
  await page.getByRole("button", { name: "Clear" }).click();
  await expect(page.getByText("Live", { exact: true })).toBeVisible({ timeout: 15_000 });
  await admin.mutate("organizations.create", { code: "LATE", name: "Late Ltd" });
  await expect(table.getByText("admin created the organization LATE")).toBeVisible();
  await table.getByText("admin edited the organization CON1").click();
  await expect(page.getByRole("dialog").getByRole("row", { name: "Name CON1 Ltd Harbour Works" })).toBeVisible();
  await inspect(page, "audit-details");
  await page.keyboard.press("Escape");

  await expect(await act(page, "Verify")).toContainText("The log is intact");
  await page.getByRole("button", { name: "Done" }).click();
  await runSql(server.dataDir, "update audit_logs set username = 'someone' where id = 4");
  await expect(await act(page, "Verify")).toContainText("Record 4 was edited or moved.");
  await inspect(page, "audit-tampered");
});

test("a row that was edited by SQL raises an alert, and Verify names it", async ({ page, server }) => {
  const admin = await server.signInAsAdmin();
  await layOutProject(admin);
  const [{ id }] = await runSql(server.dataDir, "select id from contracts where code = 'C2'");
  await runSql(server.dataDir, "update contracts set name = 'Other' where id = ?", [id]);
  await takeSession(page);
  await page.goto("/admin/audit");
  await admin.query("contracts.list", { project: "PORT3" });
  await expect(page.getByText("A row was changed directly in the database")).toBeVisible();
  await inspect(page, "false-row-alert");
  await expect(await act(page, "Verify")).toContainText(`Row ${id} of contracts was edited.`);
  await inspect(page, "false-row-verified");
  await expect(page.getByText("admin found that the audit log or the database was tampered with")).toBeVisible();

  await speakThai(page);
  await page.reload();
  await page.getByRole("button", { name: "แสดงทั้ง 2 รายการ" }).click();
  await expect(page.getByText("มีแถวข้อมูลถูกแก้ไขโดยตรงในฐานข้อมูล", { exact: true })).toBeVisible();
  await page.getByText("พบแถวข้อมูลที่ถูกแก้ไขโดยตรงในฐานข้อมูล").click();
  await expect(page.getByRole("dialog")).toContainText(`contracts ${id}`);
  await inspect(page, "false-row-record-thai");
  await page.keyboard.press("Escape");
  await expect(await act(page, "ตรวจพิสูจน์")).toContainText(`แถว ${id} ของตาราง contracts ถูกแก้ไข`);
  await inspect(page, "false-row-verified-thai");
});
