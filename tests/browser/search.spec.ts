import { readFileSync } from "node:fs";
import { makePdf } from "../support/made-pdfs";
import { layOutProject } from "../support/scratch";
import { expect, inspect, signIn, speakThai, test } from "./fixtures";

test("a search ranks its hits, marks the words, and opens the viewer at their page", async ({ page, server }) => {
  const admin = await server.signInAsAdmin();
  await layOutProject(admin);
  async function add(number, title, name, bytes) {
    const { id } = await admin.mutate("documents.create", { project: "PORT3", contract: "C1", number, title });
    await admin.upload(id, bytes, { name });
  }
  await add("DWG-0007", "Mooring dolphin D2", "a.txt", "Elevation");
  await add("PHO-0003", "Site photos", "Mooring_dolphin_photos.txt", "Captions");
  await add("LET-0001", "ขออนุมัติแบบ", "letter.pdf", readFileSync("tests/fixtures/register/files/letter-0001.pdf"));
  await add(
    "REP-0012",
    "Monthly report",
    "report.pdf",
    makePdf(
      ["Cover", "Index", "Piles of both <img src=x> mooring dolphins were driven"].map((text) => ({ text })),
      "595 200",
    ),
  );
  await expect
    .poll(async () => (await admin.all("documents.list", { query: "dolphin" })).length, { timeout: 30_000 })
    .toBe(3);
  await signIn(page);

  await page.getByLabel("Search").fill("mooring dolphin");
  const register = page.getByRole("region", { name: "Documents" });
  await expect(register.locator("tbody td:nth-child(2)")).toHaveText(["DWG-0007", "PHO-0003", "REP-0012"]);
  await expect(register.locator("mark")).toHaveText(["Mooring", "dolphin", "mooring", "dolphins"]);
  await inspect(page, "search");
  await page.getByRole("link", { name: "report.pdf · page 3 Piles of both <img src=x>" }).click();
  await expect(page.locator(".page[data-page-number='3'] .highlight")).toHaveText(["mooring", "dolphins"]);
  await expect(page.locator(".highlight").first()).toBeInViewport();
  await inspect(page, "search-opened");

  await speakThai(page);
  await page.setViewportSize({ width: 390, height: 800 });
  await page.goto(`/documents?query=${encodeURIComponent("ระบายน้ำ")}`);
  await expect(page.locator("mark")).toHaveText(["ระบายน้ำ"]);
  await inspect(page, "search-phone-th");
  await page.locator("mark").click();
  await expect(page.locator(".highlight").first()).toBeVisible();
});
