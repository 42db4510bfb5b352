import { freePort, layOutProject } from "../support/scratch";
import { expect, inspect, speakThai, takeSession, test } from "./fixtures";

test.use({ settings: { SMTP_URL: `smtp://127.0.0.1:${await freePort()}` } });

test("mail that cannot leave shows on its reader's page and on the Health page", async ({ page, server }) => {
  const admin = await server.signInAsAdmin();
  await layOutProject(admin);
  await admin.mutate("users.create", {
    username: "site01",
    name: "Site",
    organization: "CON1",
    email: "site@example.com",
  });
  await expect.poll(async () => (await admin.query("users.get", { username: "site01" })).mailFailure).not.toBeNull();
  await takeSession(page);
  await page.goto("/admin/users/site01");
  await expect(page.getByText(/is queued, and has not been accepted.*ECONNREFUSED/)).toBeVisible();
  await inspect(page, "mail-failure");
  await speakThai(page);
  await page.goto("/admin/doctor");
  await expect(page.getByText(/ส่งอีเมลไม่ได้.*ECONNREFUSED/)).toBeVisible();
  await inspect(page, "mail-failure-doctor-thai");
});
