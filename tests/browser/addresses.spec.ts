import { readFileSync } from "node:fs";
import { makePdf } from "../support/made-pdfs";
import { addUser, layOutProject, PASSWORD } from "../support/scratch";
import { unzip } from "../support/zip";
import { act, expect, inspect, signIn, takeSession, test } from "./fixtures";

test("no address that is requested or shown holds a search word or a file's name, and Back, Reload and saved views keep the search", async ({
  page,
  context,
  server,
}) => {
  const admin = await server.signInAsAdmin();
  await layOutProject(admin);
  await addUser(admin, "colleague");
  await admin.mutate("access.grant", { username: "colleague", role: "Viewer", scope: { level: "global" } });
  const place = { project: "PORT3", contract: "C1", originator: "CON1" };
  await admin.mutate("documents.create", { ...place, number: "LET-0002", title: "Other" });
  const { id } = await admin.mutate("documents.create", { ...place, number: "LET-0001", title: "Claim" });
  const addresses = [];
  context.on("request", (request) => addresses.push(request.url(), request.headers().referer));
  page.on("framenavigated", (frame) => addresses.push(frame.url()));
  await signIn(page);

  await page.getByRole("link", { name: "LET-0001" }).click();
  await expect(page).toHaveTitle(/LET-0001/);
  const buffer = makePdf([{ text: "Cover" }, { text: "The zebra settlement" }], "595 200");
  await page.locator("input[type=file]").setInputFiles({ name: "okapi.pdf", mimeType: "", buffer });
  await page
    .getByRole("dialog")
    .getByRole("button", { name: /^Upload/ })
    .click();
  await expect.poll(async () => (await admin.all("documents.list", { query: "zebra" })).length).toBe(1);
  const draft = { project: "PORT3", contract: "C1", purpose: "review", to: ["CON2"], items: [{ documentId: id }] };
  await admin.mutate("transmittals.create", { ...draft, subject: "Zebra notice" });

  await page.goto("/documents");
  const search = page.getByLabel("Search");
  const found = page.getByRole("region", { name: "Documents" }).locator("tbody td:nth-child(2)");
  async function expectSearch() {
    await expect(search).toHaveValue("zebra");
    await expect(found).toHaveText(["LET-0001"]);
  }
  await search.fill("zebra");
  await expectSearch();
  await inspect(page, "search-without-address");
  await page.getByRole("link", { name: /okapi.pdf · page 2/ }).click();
  await expect(page.locator(".highlight")).toHaveText(["zebra"]);
  await page.reload();
  await expect(page.locator(".highlight")).toHaveText(["zebra"]);
  await page.goBack();
  await expectSearch();
  for (const language of ["ไทย", "English"]) await page.getByRole("button", { name: language }).click();
  await expectSearch();
  await page.reload();
  await expectSearch();

  async function download(name) {
    const [saved] = await Promise.all([page.waitForEvent("download"), page.getByRole("button", { name }).click()]);
    return readFileSync(await saved.path());
  }
  // As when its token has expired.
  await context.clearCookies({ name: "__Host-bollard-access" });
  expect(new Set((await download("CSV")).toString().match(/LET-\d+/g))).toEqual(new Set(["LET-0001"]));
  expect(Object.keys(await unzip(await download("ZIP"))).join()).toContain("okapi.pdf");

  await expect(await act(page, "Save this view", { Name: "Mine" }, "Save")).toBeHidden();
  await page.getByRole("link", { name: "Documents", exact: true }).click();
  await expect(found).toHaveCount(2);
  await page.getByText("Mine").click();
  await expectSearch();
  const searched = page.url();

  await page.goto("/transmittals?box=drafts");
  await search.fill("giraffe");
  await expect(page.getByText("Zebra notice")).toBeHidden();
  await search.fill("zebra");
  await expect(page.getByText("Zebra notice")).toBeVisible();
  await page.goto("/admin/users");
  await search.fill("giraffe");
  await expect(page.getByText("Nothing matches")).toBeVisible();

  expect(addresses).toEqual(expect.arrayContaining([searched, `${server.url}/api/exports/register`]));
  expect(addresses.filter((address) => /zebra|okapi|giraffe/i.test(address))).toEqual([]);
  expect(await page.evaluate(() => JSON.stringify([localStorage, sessionStorage]))).not.toMatch(/zebra|okapi|giraffe/);

  // A bookmark with the words still works, and loses them. Whoever signs in next does not get them by going back.
  await page.goto("/documents?query=zebra");
  await expectSearch();
  await expect(page).not.toHaveURL(/zebra/);
  await takeSession(page, { username: "colleague", password: PASSWORD });
  await page.goBack();
  await expect(found).toHaveCount(2);
  await expect(search).toHaveValue("");
});
