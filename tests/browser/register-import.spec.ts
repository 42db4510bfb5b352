import { cpSync, rmSync } from "node:fs";
import { join } from "node:path";
import { layOutProject } from "../support/scratch";
import { expect, inspect, signIn, test } from "./fixtures";

const SAMPLES = join(import.meta.dirname, "../fixtures/register");

test("a register is previewed, imported, stopped, resumed, and adds nothing the second time", async ({
  page,
  server,
}) => {
  const admin = await server.signInAsAdmin();
  await layOutProject(admin);
  await signIn(page);
  await page.goto("/documents/import");
  await page.getByLabel("Table", { exact: true }).setInputFiles(join(SAMPLES, "register-thai-windows-874.csv"));
  await expect(page.getByText("5 errors. Nothing was imported.")).toBeVisible();
  await inspect(page, "register-errors");

  const folder = join(server.folder, "chosen");
  cpSync(join(SAMPLES, "files"), folder, { recursive: true });
  await page.getByLabel("Folder of files").setInputFiles(folder);
  await expect(page.getByText("The table adds 4 documents and 5 files.")).toBeVisible();
  await inspect(page, "register-preview");
  expect(await admin.all("documents.list")).toEqual([]);

  rmSync(join(folder, "quay-plan.dxf"));
  // One upload hangs until the import is stopped, and its next attempt meets the limit on calls.
  const limited = {
    error: { message: "Too many calls", data: { httpStatus: 429, reason: "RATE_LIMITED", retryAfter: 0 } },
  };
  const answers = [() => {}, (route) => route.fulfill({ status: 429, json: limited })];
  await page.route(/\/files\?/, (route) => {
    const isIt = route.request().headers()["bollard-file-name"].startsWith("rfa-0001-B");
    return isIt && answers.length > 0 ? answers.shift()(route) : route.continue();
  });
  await page.getByRole("button", { name: "Import", exact: true }).click();
  await expect(page.getByText("4 of 5.")).toBeVisible();
  await inspect(page, "register-progress");
  await page.getByRole("button", { name: "Stop" }).click();
  await page.getByRole("button", { name: "Resume" }).click();
  await expect(page.getByText("Added 0 documents and 1 file.")).toBeVisible();
  await expect(page.getByText("“quay-plan.dxf” cannot be read")).toBeVisible();
  await inspect(page, "register-done");
  await page.getByLabel("Folder of files").setInputFiles(join(SAMPLES, "files"));
  await page.getByRole("button", { name: "Import", exact: true }).click();
  await expect(page.getByText("Added 0 documents and 1 file.")).toBeVisible();
  const [{ id }] = await admin.all("documents.list", { contract: "C2" });
  expect((await admin.query("documents.get", { id })).revisions.map(({ label }) => label)).toEqual(["A", "B"]);

  await page.getByRole("button", { name: "ไทย" }).click();
  await expect(page.getByLabel("โฟลเดอร์ของไฟล์")).toBeVisible();
  // So that no preview of the earlier table can pass for this one's.
  await page.reload();
  await page.getByLabel("โฟลเดอร์ของไฟล์").setInputFiles(join(SAMPLES, "files"));
  await page.getByLabel("ตาราง", { exact: true }).setInputFiles(join(SAMPLES, "register-mixed-dates.xlsx"));
  await expect(page.getByText("ทุกรายการในตารางนี้มีอยู่แล้ว")).toBeVisible();
  await inspect(page, "register-again-th");
  await page.setViewportSize({ width: 390, height: 800 });
  await inspect(page, "register-phone-th");
});
