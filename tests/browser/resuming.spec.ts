import { randomBytes } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { ACCESS } from "../support/cookie-client";
import { addDocument, filesOf, MIB, sha256, storedPaths } from "../support/files";
import { layOutProject } from "../support/scratch";
import { expect, takeSession, test } from "./fixtures";

const bytes = randomBytes(3 * MIB);

/** Opens a document's page, and holds back each piece after the first two until `network.goesOn` is set. */
async function prepare(page, server) {
  const admin = await server.signInAsAdmin();
  await layOutProject(admin);
  const id = await addDocument(admin);
  await admin.upload(id, "first issue", { revision: "A" });
  const path = join(server.folder, "Secret survey.las");
  writeFileSync(path, bytes);
  await takeSession(page);
  await page.goto(`/documents/${id}`);

  const network = { begun: 0, offsets: [], goesOn: false };
  page.on("request", (request) => {
    if (request.url().endsWith("/api/uploads")) network.begun++;
    if (request.method() === "PATCH") network.offsets.push(Number(request.headers()["upload-offset"]));
  });
  await page.route("**/api/uploads/*", (route) => {
    if (network.goesOn || network.offsets.length < 3) return route.continue();
    network.held ??= route;
  });
  return {
    network,
    async send() {
      const chooser = page.waitForEvent("filechooser");
      await page.getByRole("button", { name: "New revision", exact: true }).click();
      await (await chooser).setFiles(path);
      await page.getByRole("dialog").getByRole("button", { name: "Upload 1 file" }).click();
      await expect.poll(() => network.held).toBeTruthy();
    },
    async expectResumed() {
      await expect(page.getByRole("dialog")).toContainText("1 of 1 stored", { timeout: 30_000 });
      expect(await filesOf(admin, id)).toMatchObject([{}, { name: "Secret survey.las", sha256: sha256(bytes) }]);
      expect(network.begun).toBe(1);
      expect(Math.min(...network.offsets.slice(2))).toBeGreaterThan(network.offsets[1]);
      expect(await bookmarks(page)).toEqual([]);
    },
  };
}

const bookmarks = (page) =>
  page.evaluate(() => Object.entries(localStorage).filter((entry) => entry.join().includes("upload")));

test("an upload goes on by itself after a lost connection, a proxy's 502 and the end of its token", async ({
  page,
  context,
  server,
}) => {
  const { network, send, expectResumed } = await prepare(page, server);
  await send();
  const faults = [(route) => route.abort("internetdisconnected"), (route) => route.fulfill({ status: 502 })];
  await page.route("**/api/uploads/*", (route) => (faults.length > 0 ? faults.shift()(route) : route.continue()));
  await context.clearCookies({ name: ACCESS });
  await network.held.abort("connectionreset");
  await expectResumed();
});

test("after a reload the same file goes on where it was, and the browser has not kept its name", async ({
  page,
  server,
}) => {
  const { network, send, expectResumed } = await prepare(page, server);
  await send();
  page.on("dialog", (warning) => warning.accept());
  await page.reload();
  expect(await bookmarks(page)).toHaveLength(1);
  expect(await page.evaluate(() => JSON.stringify([localStorage, sessionStorage]))).not.toMatch(/Secret|survey/);
  network.goesOn = true;
  await send();
  await expectResumed();
});

test("cancelling removes what was sent", async ({ page, server }) => {
  const { network, send } = await prepare(page, server);
  await send();
  network.goesOn = true;
  const ended = page.waitForResponse((response) => response.request().method() === "DELETE");
  await page.getByRole("dialog").getByRole("button", { name: "Cancel" }).click();
  expect((await ended).status()).toBe(204);
  expect(storedPaths(server)).toHaveLength(1);
  expect(await bookmarks(page)).toEqual([]);
});
