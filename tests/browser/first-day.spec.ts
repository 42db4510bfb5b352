import { readFileSync } from "node:fs";
import { readingsOf } from "@/domain/files/read-name";
import { samplePdfs } from "../support/sample-pdfs";
import { ADMIN } from "../support/scratch";
import { act, expect, fillSignIn, inspect, test } from "./fixtures";

test.use({ ownProcess: true, settings: { ADMIN_USERNAME: "", ADMIN_PASSWORD: "" } });

async function drop(page, files) {
  const sent = files.map(({ name, bytes }) => ({ name, base64: bytes.toString("base64") }));
  const dataTransfer = await page.evaluateHandle((list) => {
    const transfer = new DataTransfer();
    for (const { name, base64 } of list)
      transfer.items.add(new File([Uint8Array.from(atob(base64), (c) => c.charCodeAt(0))], name));
    return transfer;
  }, sent);
  await page.dispatchEvent("main", "dragover", { dataTransfer });
  await expect(page.getByText("Drop the files to upload them")).toBeVisible();
  await page.dispatchEvent("main", "drop", { dataTransfer });
}

test("a newcomer goes from the printed link to a downloaded file, and finds each step in the audit log", async ({
  page,
  server,
}) => {
  await page.goto("/");
  await expect(page.getByText("There is no account yet")).toBeVisible();
  await page.goto(server.setUpUrl);
  await page.getByLabel("Full name").fill("Site Administrator");
  await page.getByLabel("Username").fill(ADMIN.username);
  await page.getByLabel("Password", { exact: true }).fill("P@ssw0rd");
  await page.getByRole("button", { name: "Create administrator" }).click();
  await expect(page.getByText("That password is too common")).toBeVisible();
  await inspect(page, "setup");
  await page.getByLabel("Password", { exact: true }).fill(ADMIN.password);
  await page.getByRole("button", { name: "Create administrator" }).click();

  await expect(page.getByText("First steps")).toBeVisible();
  await inspect(page, "first-steps");
  await page.getByRole("link", { name: "Organizations" }).click();
  await page.waitForURL("/admin/organizations");
  await act(page, "New organization", { Code: "OWNER", Name: "Port Authority" }, "Create");
  await act(page, "New organization", { Code: "CON1", Name: "บริษัท ก่อสร้างท่าเรือ จำกัด" }, "Create");
  await expect(page.getByRole("cell", { name: "CON1" })).toBeVisible();
  await page.getByRole("link", { name: "Projects" }).click();
  await page.waitForURL("/admin/projects");
  await act(page, "New project", { Code: "PORT3", Name: "Port, phase 3", Owner: "OWNER" }, "Create");
  await page.getByRole("link", { name: "Contracts" }).click();
  await act(page, "New contract", { Code: "C1", Name: "Quay wall", "OWNER · Port Authority": true }, "Create");
  await expect(page.getByRole("cell", { name: "Quay wall" })).toBeVisible();

  const pdfs = samplePdfs();
  await page.getByRole("link", { name: "Documents" }).click();
  await expect(page.getByText("Drop files anywhere")).toBeVisible();
  await drop(page, pdfs);
  await expect(page.getByRole("dialog").getByLabel("Contract")).toHaveValue("C1");
  await inspect(page, "upload");
  await page.getByRole("button", { name: `Upload ${pdfs.length} files` }).click();
  await expect(page.getByText(`${pdfs.length} of ${pdfs.length} stored`)).toBeVisible();
  await page.getByRole("button", { name: "Done" }).click();

  await page.getByRole("button", { name: "Sign out" }).click();
  await page.waitForURL("/login");
  await page.goto(server.setUpUrl);
  await expect(page.getByText("This link has expired or has been used")).toBeVisible();
  await page.goto("/documents");
  await fillSignIn(page);

  const numberOf = (name) => readingsOf(name)[0].number;
  for (const { name, bytes } of pdfs) {
    await page.getByRole("link", { name: numberOf(name), exact: true }).click();
    const [download] = await Promise.all([
      page.waitForEvent("download"),
      page.getByRole("link", { name: `Download ${name}` }).click(),
    ]);
    expect(download.suggestedFilename()).toBe(name);
    expect(readFileSync(await download.path()).equals(bytes)).toBe(true);
    await page.getByRole("link", { name: "Documents" }).click();
  }

  await page.getByRole("link", { name: "Audit log" }).click();
  const steps = {
    USER_CREATED: 1,
    ORGANIZATION_CREATED: 2,
    PROJECT_CREATED: 1,
    CONTRACT_CREATED: 1,
    // Revisions A and B of the RFA are one document.
    DOCUMENT_CREATED: pdfs.length - 1,
    FILE_UPLOADED: pdfs.length,
    LOGOUT: 1,
    LOGIN_SUCCESS: 2,
    FILE_DOWNLOADED: pdfs.length,
  };
  for (const [action, count] of Object.entries(steps)) {
    await page.getByLabel("Action").selectOption(action);
    await expect(page.getByRole("region", { name: "Audit log" }).getByTitle(action, { exact: true })).toHaveCount(
      count,
    );
  }
  expect(server.run.stdout).not.toContain(new URL(server.setUpUrl).hash.slice(1));
});
