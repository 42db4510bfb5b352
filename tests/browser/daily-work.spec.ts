import { readFileSync } from "node:fs";
import { PASSWORD } from "../support/scratch";
import { addControllers } from "./controllers";
import { act, expect, inspect, signIn, speakThai, test } from "./fixtures";

const PDF = readFileSync("tests/fixtures/register/files/rfa-0001-A.pdf");
const JPEG = Buffer.from("ffd8ffe000104a46494600010100000100010000ffd9", "hex");
const DXF = Buffer.from("0\nSECTION\n2\nHEADER\n0\nENDSEC\n0\nEOF\n");

test.use({ settings: { ACCEPTED_FILE_TYPES: "" } });

async function choose(page, files) {
  await page.locator("input[type=file]").setInputFiles(
    files.map(([name, bytes = PDF]) => ({
      name,
      mimeType: "",
      buffer: Buffer.concat([bytes, Buffer.from(bytes === DXF ? "" : name)]),
    })),
  );
  return page.getByRole("dialog");
}

async function finish(dialog) {
  await dialog.getByRole("button", { name: /^Upload/ }).click();
  await dialog.getByRole("button", { name: "Done" }).click({ timeout: 30_000 });
}

test("twenty drawings and then their next revisions are filed without typing", async ({ page, server }) => {
  const [con1] = await addControllers(server);
  await signIn(page, { username: "con1.dc", password: PASSWORD });
  const numbers = Array.from({ length: 20 }, (_, index) => `C1-DWG-ST-0${201 + index}`);
  const dialog = await choose(
    page,
    numbers.map((number, index) => [`${number}_RevA Pile layout zone ${index + 1}.pdf`]),
  );
  await expect(dialog).toContainText("20 new documents, 0 revisions");
  await inspect(page, "filing-new");
  await finish(dialog);

  const endings = ["_RevB", "-B", " (B)", " แก้ไข 1"];
  await choose(
    page,
    numbers.map((number, index) => [`${number}${endings[index % 4]}.pdf`]),
  );
  await expect(dialog).toContainText("0 new documents, 20 revisions");
  await inspect(page, "filing-revisions");
  await finish(dialog);
  const { items } = await con1.query("documents.list", { sort: "number" });
  expect(items.map(({ number, revision, title }) => [number, revision, title])).toEqual(
    numbers.map((number, index) => [number, "BBB1"[index % 4], `Pile layout zone ${index + 1}`]),
  );

  await speakThai(page);
  await page.reload();
  await choose(page, [["C1-DWG-ST-0201_RevC.pdf"], ["C1-DWG-ST-0202_RevA.pdf"], ["บันทึก-๐๑ ขอขยายเวลา.pdf"]]);
  await expect(dialog.getByRole("textbox").nth(2)).toHaveValue("Pile layout zone 1");
  await inspect(page, "filing-th");
});

test("files of one stem and a camera's photos make one document each, and a refused file leaves none", async ({
  page,
  server,
}) => {
  const [con1] = await addControllers(server);
  await signIn(page, { username: "con1.dc", password: PASSWORD });
  const dialog = await choose(page, [
    ["GA-100.pdf"],
    ["GA-100.dxf", DXF],
    ...[1, 2, 3].map((shot) => [`IMG_000${shot}.jpg`, JPEG]),
  ]);
  await expect(dialog).toContainText("2 new documents");
  for (const leave of [() => page.keyboard.press("Escape"), () => page.evaluate(() => history.back())]) {
    const asked = page.waitForEvent("dialog").then((question) => question.dismiss());
    await Promise.all([asked, leave()]);
    await expect(dialog).toBeVisible();
  }
  await finish(dialog);

  await choose(page, [["FAKE-1.pdf", JPEG]]);
  await dialog.getByRole("button", { name: /^Upload/ }).click();
  await expect(dialog.getByRole("alert")).toContainText("The name ends in .pdf, but");
  const { items } = await con1.query("documents.list", { sort: "number" });
  const filed = await Promise.all(items.map(({ id }) => con1.query("documents.get", { id })));
  expect(filed.map(({ revisions }) => revisions.map(({ files }) => files.length))).toEqual([[2], [3]]);
});

test("what is new shows after sign-in, many rows are changed at once, and a phone gets cards", async ({
  page,
  server,
}) => {
  const [con1, cons] = await addControllers(server);
  for (let index = 1; index <= 60; index++) {
    const [client, prefix] = index === 58 ? [con1, "CON1-RFI"] : [cons, "CONS-DWG"];
    await client.mutate("documents.create", {
      project: "PORT3",
      contract: "C1",
      number: `${prefix}-${index}`,
      title: `ผังเสาเข็ม โซน ${index}`,
    });
  }
  await signIn(page, { username: "cons.dc", password: PASSWORD });
  const today = page.getByRole("region", { name: "Today" });
  await expect(today.getByRole("link")).toHaveText([/CON1-RFI-58/]);
  await expect(page.getByText("60 documents")).toBeVisible();

  await page.getByLabel("Select CONS-DWG-60").click();
  await page.getByLabel("Select CONS-DWG-56").click({ modifiers: ["Shift"] });
  await expect(page.getByText("5 selected", { exact: true })).toBeVisible();
  await inspect(page, "register-selection");
  await page.getByRole("button", { name: "Select all 60 that match" }).click();
  const dialog = await act(page, "Tag", { "Add tags": "piling" }, "Apply");
  await expect(page.getByText("59 changed, 1 refused.")).toBeVisible({ timeout: 20_000 });
  await expect(dialog.getByRole("row").last()).toContainText("CON1-RFI-58");
  await inspect(page, "register-refused");
  await page.keyboard.press("Escape");
  expect(await cons.query("documents.count", { tag: "piling" })).toEqual({ count: 59 });

  await page.getByRole("button", { name: "Unread", exact: true }).click();
  await act(page, "Save this view", { Name: "For me" }, "Save");
  await page.goto("/documents");
  await page.getByText("For me", { exact: true }).click();
  await expect(page.getByText("1 document", { exact: true })).toBeVisible();
  await page.getByRole("link", { name: "ผังเสาเข็ม โซน 58", exact: true }).click();
  await expect(page.getByRole("heading", { level: 1 })).toContainText("58");
  await page.goto("/documents");
  await expect(today).toContainText("You have seen everything.");

  await speakThai(page);
  await page.reload();
  await expect(page.getByRole("table")).toBeVisible();
  await inspect(page, "register-th");
  await page.setViewportSize({ width: 390, height: 844 });
  await expect(page.getByRole("table")).toHaveCount(0);
  await expect(page.getByRole("combobox")).toHaveCount(0);
  await inspect(page, "register-phone-th");
});

test("a second try goes to the audience as corrected, and an internal file joins no open document", async ({
  page,
  server,
}) => {
  const [con1, cons] = await addControllers(server);
  await con1.mutate("documents.create", { project: "PORT3", contract: "C1", number: "OPEN-1", title: "Plan" });
  await signIn(page, { username: "con1.dc", password: PASSWORD });
  const error = { message: "The disk is full", data: { httpStatus: 507, reason: "STORAGE_FULL" } };
  await page.route("**/api/uploads", (route) => route.fulfill({ status: 507, json: { error } }), { times: 1 });
  const dialog = await choose(page, [["CLAIM-1 Delay.pdf"]]);
  await dialog.getByRole("button", { name: /^Upload/ }).click();
  await expect(dialog.getByRole("alert")).toBeVisible();
  await dialog.getByRole("checkbox", { name: /^Internal/ }).check();
  await dialog.getByRole("textbox").first().fill("CLAIM-2");
  await dialog.locator("button[type=submit]").click();
  await dialog.getByRole("button", { name: "Done" }).click();

  await choose(page, [["CLAIM-3.pdf"], ["OPEN-1.pdf"]]);
  await dialog.getByRole("checkbox", { name: /^Internal/ }).check();
  await dialog.getByRole("button", { name: /^Upload/ }).click();
  await expect(dialog.getByRole("alert")).toContainText("not internal");
  await expect(dialog).toContainText("1 of 2 stored");
  const seen = async (client) =>
    (await client.query("documents.list", { sort: "number" })).items.map(({ number, revision }) => [number, revision]);
  await expect
    .poll(() => seen(con1))
    .toEqual([
      ["CLAIM-2", "0"],
      ["CLAIM-3", "0"],
      ["OPEN-1", null],
    ]);
  expect(await seen(cons)).toEqual([["OPEN-1", null]]);
});
