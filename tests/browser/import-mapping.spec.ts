import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { layOutProject } from "../support/scratch";
import { act, expect, inspect, signIn, speakThai, test } from "./fixtures";

const SAMPLES = join(import.meta.dirname, "../fixtures/registers-as-kept");

test("a register's doubts are settled on the page, and its import is undone in one step", async ({ page, server }) => {
  const admin = await server.signInAsAdmin();
  await layOutProject(admin);
  const grant = { role: "Viewer", scope: { level: "contract", project: "PORT3", contract: "C1" } };
  await admin.mutate("users.create", { username: "reader", name: "Reader", organization: "CON1", ...grant });
  const table = join(server.folder, "kept.csv");
  const rows = [
    "L-001,Site access,Harbour Co.,ปกติ",
    "L-002,Opinion on claim,Harbour Co.,ลับ",
    "L-003,Reply,Harbour Co.,ปกติ",
  ];
  writeFileSync(
    table,
    ["Key,Subject,From,Handling,File", ...rows.map((row) => `${row},${row.slice(0, 5)}`)].join("\n"),
  );
  await signIn(page);
  await page.goto("/documents/import");
  await page.getByLabel("Folder of files").setInputFiles(join(SAMPLES, "files"));
  await page.getByLabel("Table", { exact: true }).setInputFiles(table);
  await expect(page.getByText("Looks like Internal")).toBeVisible();
  await inspect(page, "mapping");

  await page.getByLabel("Read “Key” as").selectOption("number");
  await page.getByLabel("Project of all rows").selectOption("PORT3");
  await page.getByLabel("Contract of all rows").selectOption("C1");
  await page.getByLabel("Read “Handling” as").selectOption("internal");
  await expect(page.getByRole("region", { name: "Errors" }).locator("tbody tr")).toHaveText([
    /^2–4From.*Harbour Co\..*3 rows/,
  ]);
  await page.getByLabel("Harbour Co.").selectOption("CONS");
  await expect(page.getByText("CON1: 2")).toBeVisible();
  await page.getByText("CON1: 2").scrollIntoViewIfNeeded();
  await inspect(page, "mapping-settled");
  await page.getByRole("button", { name: "Import", exact: true }).click();
  await expect(page.getByText("Added 3 documents and 3 files.")).toBeVisible();
  const { items } = await admin.query("documents.list", { sort: "number" });
  expect(items.map(({ originator, contract, internal }) => `${originator} ${contract} ${internal}`)).toEqual([
    "CONS C1 false",
    "CONS C1 true",
    "CONS C1 false",
  ]);

  await act(page, "Undo");
  await expect(page.getByText("The table adds 3 documents and 3 files.")).toBeVisible();
  expect(await admin.all("documents.list")).toEqual([]);

  await speakThai(page);
  await page.setViewportSize({ width: 390, height: 800 });
  await page.reload();
  await page.getByLabel("โฟลเดอร์ของไฟล์").setInputFiles(join(SAMPLES, "files"));
  await page.getByLabel("ตาราง", { exact: true }).setInputFiles(join(SAMPLES, "sheet-per-discipline.xlsx"));
  await page.getByLabel("Civil").check();
  await page.getByLabel("Structural").check();
  await expect(page.getByRole("cell", { name: "2 (Structural)" })).toBeVisible();
  await page.getByLabel("Civil").scrollIntoViewIfNeeded();
  await inspect(page, "mapping-phone-th");
});
