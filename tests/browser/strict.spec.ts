import { rmSync } from "node:fs";
import { totpCode } from "../support/authenticators";
import { ADMIN } from "../support/scratch";
import { strictSettings } from "../support/strict";
import { expect, fillSignIn, inspect, test } from "./fixtures";

test.use({
  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern.
  async settings({}, use) {
    const { folder, settings } = await strictSettings();
    await use(settings);
    rmSync(folder, { recursive: true });
  },
});

test("under STRICT_ASVS the first sign-in enrols an app on SHA-256, and the pages work", async ({ page }) => {
  await page.goto("/admin/doctor");
  await fillSignIn(page);
  await page.waitForURL(/enrol/);
  await page.getByRole("button", { name: "Set up an app" }).click();
  const dialog = page.getByRole("dialog");
  await dialog.getByLabel("Password", { exact: true }).fill(ADMIN.password);
  await dialog.getByRole("button", { name: "Continue" }).click();
  await expect(dialog).toContainText("must use SHA-256");
  await inspect(page, "strict-authenticator");
  const secret = await dialog.getByLabel("Or type this key into it").inputValue();
  // A code that is typed as its step ends is refused.
  await expect(async () => {
    await dialog.getByLabel("Code", { exact: true }).fill(totpCode(secret, Date.now(), "sha256"), { timeout: 1000 });
    await dialog.getByRole("button", { name: "Continue" }).click();
    await expect(dialog.getByRole("button", { name: "Done" })).toBeVisible({ timeout: 10_000 });
  }).toPass();
  await dialog.getByRole("button", { name: "Done" }).click();
  await page.getByRole("button", { name: "Continue" }).click();
  await expect(page.getByText("STRICT_ASVS is on.")).toBeVisible();
  await inspect(page, "strict-doctor");
});
