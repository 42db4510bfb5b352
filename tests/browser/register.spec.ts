import { readFileSync } from "node:fs";
import { fixture, scannedPdfs } from "../support/made-pdfs";
import { layOutProject } from "../support/scratch";
import { arrange } from "../support/vouch";
import { unzip } from "../support/zip";
import { act, expect, inspect, signIn, test } from "./fixtures";

const sample = (name) => readFileSync(`tests/fixtures/register/files/${name}`);

test("staff search inside files, sort, take a ZIP, open an old revision, and use the trash", async ({
  page,
  server,
}) => {
  const admin = await server.signInAsAdmin();
  await layOutProject(admin);
  const add = async (number, title, more) =>
    (await admin.mutate("documents.create", { project: "PORT3", contract: "C1", number, title, ...more })).id;
  const rfa = await add("RFA-0001", "Fender system, berth F1", {
    tags: ["fenders"],
    date: "2024-03-25",
    originator: "CON1",
    recipients: ["CONS"],
  });
  for (const revision of "AB")
    await admin.upload(rfa, sample(`rfa-0001-${revision}.pdf`), { name: `rfa-${revision}.pdf`, revision });
  await admin.upload(rfa, sample("quay-plan.dxf"), { name: "quay-plan.dxf" });
  await admin.upload(await add("LET-0001", "Letter"), sample("letter-0001.pdf"), { name: "letter.pdf" });
  await add("MOM-0007", "Minutes");
  await signIn(page);
  const numbers = page.getByRole("region", { name: "Documents" }).locator("tbody td:nth-child(2)");

  await expect
    .poll(async () => (await admin.all("documents.list", { query: "ระบายน้ำ" })).length, { timeout: 30_000 })
    .toBe(1);
  await page.getByLabel("Search").fill("ระบายน้ำ");
  await expect(numbers).toHaveText(["LET-0001"]);
  await page.getByRole("button", { name: "Clear" }).click();
  await page.getByRole("button", { name: "Number" }).click();
  await page.reload();
  await expect(numbers).toHaveText(["LET-0001", "MOM-0007", "RFA-0001"]);

  await page.getByLabel("Select RFA-0001").check();
  await page.getByRole("button", { name: "More filters" }).click();
  await inspect(page, "register");
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("link", { name: "ZIP of 1 selected" }).click(),
  ]);
  expect(Object.keys(await unzip(readFileSync(await download.path())))).toEqual([
    "PORT3/RFA-0001/B/rfa-B.pdf",
    "PORT3/RFA-0001/B/quay-plan.dxf",
  ]);
  await page.getByRole("link", { name: "fenders" }).click();
  await expect(numbers).toHaveText(["RFA-0001"]);

  await page.goto(`/documents/${rfa}?revision=A`);
  await expect(page.getByText("Revision A is superseded by B.")).toBeVisible();
  await expect(page.getByRole("button", { name: "rfa-A.pdf" })).toHaveAttribute("aria-pressed", "true");
  await expect(page.locator("canvas").first()).toBeVisible();
  await expect(page.getByText("text is not read from this type")).toBeVisible();
  await inspect(page, "superseded");

  await page.getByRole("button", { name: "Edit" }).click();
  await admin.mutate("documents.update", { id: rfa, version: 1, title: "Changed meanwhile" });
  await page.getByLabel("Title").fill("My title");
  await page.getByRole("button", { name: "Save" }).click();
  await expect(page.getByRole("dialog").getByRole("alert")).toBeVisible();
  await expect(page.getByLabel("Title")).toHaveValue("My title");
  await page.getByRole("button", { name: "Cancel" }).click();

  await act(page, "Move to trash");
  await expect(page.getByText("This document is in the trash")).toBeVisible();
  await act(page, "Restore");
  await expect(page.getByRole("region", { name: "History" }).getByText("restored the document")).toBeVisible();
  await act(page, "Move to trash");
  await act(page, "Purge for good");
  await expect(page.getByText("The trash is empty.")).toBeVisible();
  expect(await admin.all("audit.list", { action: "ACCESS_DENIED" })).toEqual([]);
});

test.describe("with the default file types", () => {
  test.use({ settings: { ACCEPTED_FILE_TYPES: "" } });

  test("a refused name leaves no document, and an open page follows its files as one view", async ({
    page,
    server,
  }) => {
    const admin = await server.signInAsAdmin();
    await layOutProject(admin);
    await signIn(page);
    let loadChoices;
    const held = new Promise((resolve) => {
      loadChoices = resolve;
    });
    await page.route("**/organizations.list*", (route) => held.then(() => route.continue()));
    await page.goto("/documents?project=PORT3");
    await page.locator("input[type=file]").setInputFiles([
      { name: "scan.pdf", mimeType: "application/pdf", buffer: scannedPdfs()[0].bytes },
      { name: "Thumbs.db", mimeType: "application/octet-stream", buffer: Buffer.from("junk") },
    ]);
    const upload = page.getByRole("button", { name: "Upload 2 files" });
    await expect(upload, "a form waits for its choices").toBeDisabled();
    loadChoices();
    await upload.click();
    await expect(page.getByRole("button", { name: "Try the rest again" })).toBeVisible();
    await expect(page.getByRole("dialog").getByRole("alert")).toContainText(".db");
    await inspect(page, "refused-name");
    const listed = await admin.all("documents.list");
    expect(listed).toMatchObject([{ number: "scan", revision: "0" }]);

    const [{ id }] = listed;
    await admin.upload(id, fixture("preview/password.pdf"), { name: "password.pdf" });
    await expect
      .poll(async () => (await admin.query("documents.fileStates", { id })).map(({ textState }) => textState))
      .toEqual(["no-text", "password"]);
    await arrange(server, "update files set scan_state = 'held', text_state = 'waiting'");
    await page.goto(`/documents/${id}`);
    await expect(page.getByText("Held until it is scanned")).toHaveCount(2);
    await arrange(server, "update files set scan_state = 'clean'");
    await expect(page.getByText("no text was found in it")).toBeVisible();
    await expect(page.getByText("Not searchable: it needs a password")).toBeVisible();
    await expect(page.locator("canvas").first()).toBeVisible();
    await inspect(page, "file-states");
    expect(await admin.all("audit.list", { action: "DOCUMENT_VIEWED" })).toHaveLength(1);
  });
});
