import { readFileSync } from "node:fs";
import { extractText } from "unpdf";
import { layOutProject, PASSWORD } from "../support/scratch";
import { addControllers } from "./controllers";
import { act, expect, inspect, signIn, speakThai, takeSession, test } from "./fixtures";

const PDF = readFileSync("tests/fixtures/register/files/rfa-0001-A.pdf");

async function printed(page, name) {
  const pdf = await page.pdf({
    format: "A4",
    path: process.env.SCREENSHOTS && `${process.env.SCREENSHOTS}/${name}.pdf`,
  });
  return (await extractText(new Uint8Array(pdf), { mergePages: true })).text;
}

test("twenty drawings go out in five clicks, and are read, acknowledged and answered on a phone in Thai", async ({
  page,
  server,
}) => {
  const [con1] = await addControllers(server);
  const drawings = [];
  for (let index = 10; index < 30; index++) {
    drawings.push(
      await con1.mutate("documents.create", {
        project: "PORT3",
        contract: "C1",
        number: `DWG-${index}`,
        title: `ผังเสาเข็ม ที่ตั้งโซน ${index}`,
        internal: true,
      }),
    );
    await con1.upload(drawings.at(-1).id, PDF, { name: `DWG-${index}.pdf`, revision: "A" });
  }
  await signIn(page, { username: "con1.dc", password: PASSWORD });
  await page.getByLabel("Select all that are listed").check();
  await page.getByRole("button", { name: "Send 20 selected" }).click();
  const dialog = page.getByRole("dialog");
  await dialog.getByLabel("Subject").fill("Pile layouts");
  await dialog.getByRole("group", { name: "To", exact: true }).getByLabel("CONS").check();
  await dialog.getByRole("group", { name: "Copy" }).getByLabel("OWNER").check();
  await expect(dialog).toContainText("CONS: 1 person will be able to read it");
  await expect(dialog).toContainText("Nobody at OWNER will be able to read it");
  await inspect(page, "transmittal-form");
  await dialog.getByRole("button", { name: "Issue" }).click();
  await expect(page.getByText("CON1-TR-0001")).toBeVisible();
  const address = page.url();
  await page.getByRole("link", { name: "Cover sheet" }).click();
  await expect(page.getByRole("img", { name: address })).toBeVisible();
  await inspect(page, "cover-sheet");
  const sheet = await printed(page, "cover-en");
  expect(sheet).toMatch(/CON1-TR-0001.*DWG-29.*SHA-256 [0-9a-f]{64}.*Received by/s);
  expect(sheet).not.toContain("Sign out");

  await page.context().clearCookies();
  await signIn(page, { username: "cons.dc", password: PASSWORD });
  await expect(page.getByRole("link", { name: /^Transmittals/ })).toContainText("New: 1");
  await page.getByLabel("Search").fill("DWG-17");
  await expect(page.getByRole("list", { name: "Transmittals" })).toContainText("Pile layouts");
  await page.setViewportSize({ width: 390, height: 780 });
  await speakThai(page);
  await page.goto("/transmittals");
  await inspect(page, "inbox-thai");
  await page.getByRole("link", { name: "CON1-TR-0001" }).click();
  await page.getByRole("button", { name: "อ่าน DWG-29.pdf" }).click();
  await expect(page.locator("canvas").first()).toBeVisible();
  await act(page, "ลงรับ");
  await expect(page.getByText("ลงรับแล้ว").last()).toBeVisible();
  await page.getByRole("button", { name: "ตอบ", exact: true }).first().click();
  await dialog.getByLabel("แก้ไขและส่งใหม่").check();
  await dialog.getByLabel("ความเห็น").fill("ระยะห่างเสาเข็มไม่ตรงกับแบบ");
  await inspect(page, "answer-thai");
  await dialog.getByRole("button", { name: "ส่งคำตอบ" }).click();
  await expect(page.getByText("CONS: แก้ไขและส่งใหม่")).toBeVisible();
  await inspect(page, "transmittal-thai");
  await act(page, "ตอบรายการที่เหลือทั้งหมด", { อนุมัติ: true }, "ส่งคำตอบ");
  await expect(page.getByText("CONS: อนุมัติ")).toHaveCount(19);
  const download = page.waitForEvent("download");
  await page.getByRole("link", { name: "ดาวน์โหลดหลักฐาน" }).click();
  expect((await download).suggestedFilename()).toBe("CON1-TR-0001 receipt.jws");
  await page.goto(`${address}/cover`);
  await inspect(page, "cover-sheet-thai");
  expect(await printed(page, "cover-th")).toContain("DWG-10");

  await con1.upload(drawings.at(-1).id, "B", { revision: "B" });
  await page.context().clearCookies();
  await page.setViewportSize({ width: 1280, height: 800 });
  await takeSession(page, { username: "con1.dc", password: PASSWORD });
  await page.goto("/transmittals?box=out");
  await expect(page.getByRole("list", { name: "Outbox" })).toContainText("CONS: Answered");
  await inspect(page, "outbox");
  await page.goto(`/documents/${drawings.at(-1).id}`);
  await expect(page.getByText("CONS: Revise and resubmit")).toBeVisible();
  await inspect(page, "document-sent");
  await act(page, "Send them revision B", {}, "Save as a draft");
  await expect(page.getByRole("heading", { name: "DWG-29 Revision B" })).toBeVisible();
  await act(page, "Issue");
  await expect(page.getByText("CON1-TR-0002")).toBeVisible();
  await inspect(page, "transmittal");
});

test("a project gets a template, and the form for a new document offers its next number", async ({ page, server }) => {
  await layOutProject(await server.signInAsAdmin());
  await takeSession(page);
  await page.goto("/admin/projects/PORT3/numbering");
  await act(page, "Add a type", { Type: "RFI", Template: "{PROJECT}-{TYPE}-{SEQ:3}" }, "Save");
  await expect(page.getByRole("row", { name: /^RFI/ })).toContainText("PORT3-RFI-001");
  await inspect(page, "numbering");
  await page.goto("/documents");
  await page
    .locator("[type=file]")
    .first()
    .setInputFiles({ name: "Question.txt", mimeType: "text/plain", buffer: Buffer.from("Why?") });
  const dialog = page.getByRole("dialog");
  await dialog.getByLabel("Type").fill("RFI");
  await dialog.getByLabel("Type").blur();
  await dialog.getByLabel("Take the next number: PORT3-RFI-001").check();
  await dialog.getByRole("button", { name: "Upload 1 file" }).click();
  await dialog.getByRole("button", { name: "Done" }).click();
  await expect(page.getByRole("link", { name: "PORT3-RFI-001" })).toBeVisible();
});
