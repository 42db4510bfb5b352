import { LOCALE_COOKIE } from "@/domain/locales";
import { ACCESS_COOKIE } from "@/server/platform/http/cookie-names";
import { fixture, makePdf, scannedPdfs } from "../support/made-pdfs";
import { samplePdfs } from "../support/sample-pdfs";
import { layOutProject } from "../support/scratch";
import { runSql } from "../support/sql";
import { expect, inspect, signIn, test } from "./fixtures";

/** Signs in, and returns a function that files bytes as a new document and opens its page. */
async function prepare(page, server) {
  const admin = await server.signInAsAdmin();
  await layOutProject(admin);
  await signIn(page);
  const show = async (name, bytes, before) => {
    const { id } = await admin.mutate("documents.create", { project: "PORT3", number: name, title: "Quay wall" });
    const file = await admin.upload(id, bytes, { name });
    await before?.(file);
    await page.goto(`/documents/${id}`);
    return file;
  };
  return { admin, show, preview: page.getByRole("region", { name: "Preview", exact: true }) };
}

/** The share of dark pixels in each quarter of the drawn page, in reading order. */
const darkness = (preview) =>
  preview.locator("canvas").evaluate((canvas) => {
    const [width, height] = [Math.floor(canvas.width / 2), Math.floor(canvas.height / 2)];
    return [0, 1, 2, 3].map((quarter) => {
      const { data } = canvas
        .getContext("2d")
        .getImageData((quarter % 2) * width, (quarter >> 1) * height, width, height);
      return data.filter((value, index) => index % 4 === 1 && value < 160).length / (width * height);
    });
  });

test("a long PDF is read by range, by button and keyboard, past an expired token and a lost connection", async ({
  page,
  context,
  server,
}) => {
  const fetched = [];
  context.on("request", (request) => fetched.push(request));
  const { admin, show, preview } = await prepare(page, server);
  const hasPdfJs = async () => {
    const scripts = new Set(fetched.map((request) => request.url()).filter((url) => url.endsWith(".js")));
    const texts = await Promise.all([...scripts].map(async (url) => (await admin.fetch(url)).text()));
    return texts.some((text) => text.includes("GetDocRequest"));
  };
  await show("plan.dxf", fixture("register/files/quay-plan.dxf"));
  await expect(preview).toContainText("no preview");
  expect(await hasPdfJs()).toBe(false);
  const bytes = makePdf(Array.from({ length: 12 }, (_, index) => ({ text: `Sheet ${index + 1}`, padding: 2 ** 20 })));
  const file = await show("long.pdf", bytes);
  const sheet = (number) => expect(preview.getByText(`Sheet ${number}`, { exact: true })).toBeVisible();
  await sheet(1);
  expect(await hasPdfJs()).toBe(true);
  expect((await darkness(preview))[0]).toBeGreaterThan(0.005);
  const ranges = fetched.filter((request) => request.url().endsWith("/preview")).map((sent) => sent.headers().range);
  const asked = ranges.map((range) => range.match(/\d+/g)).reduce((sum, [first, last]) => sum + (last - first), 0);
  expect(asked).toBeLessThan(bytes.length / 4);

  await preview.getByRole("button", { name: "Next page" }).click();
  await sheet(2);
  await context.clearCookies({ name: ACCESS_COOKIE });
  await preview.getByLabel("Page number").fill("7");
  await page.keyboard.press("Enter");
  await sheet(7);
  const area = preview.getByRole("group", { name: "long.pdf" });
  for (const [key, number] of Object.entries({ PageDown: 8, End: 12, ArrowLeft: 11, Home: 1 })) {
    await area.press(key);
    await sheet(number);
  }
  await area.press("+");
  await expect(preview.locator("canvas")).toHaveJSProperty("width", 800);
  expect(await admin.all("audit.list", { entityId: file.id, action: "FILE_PREVIEWED" })).toHaveLength(1);

  await page.route("**/preview", (route) => route.abort());
  await preview.getByLabel("Page number").fill("5");
  await page.keyboard.press("Enter");
  await expect(preview).toContainText("Bollard did not answer");
  await page.unroute("**/preview");
  await preview.getByRole("button", { name: "Try again" }).click();
  await sheet(1);
});

test("scans, letters and pictures are drawn, and any other file says why it is not", async ({ page, server }) => {
  const { show, preview } = await prepare(page, server);
  for (const { name, bytes } of scannedPdfs()) {
    await show(name, bytes);
    expect((await darkness(preview)).map(Math.round), name).toEqual([1, 0, 0, 0]);
  }
  const letter = fixture("register/files/letter-0001.pdf");
  const afterJunk = { name: "junk.pdf", bytes: Buffer.concat([Buffer.alloc(3000, "junk\n"), letter]) };
  for (const { name, bytes } of [...samplePdfs().filter(({ name }) => !name.includes("password")), afterJunk]) {
    await show(name, bytes);
    expect(Math.max(...(await darkness(preview))), name).toBeGreaterThan(0);
  }
  await inspect(page, "preview-pdf");

  await show("really-jpeg.png", fixture("preview/corner.jpg"));
  const picture = preview.getByRole("img", { name: "really-jpeg.png" });
  await expect(picture).toHaveJSProperty("naturalWidth", 200);
  await preview.getByRole("button", { name: "Zoom in" }).click();
  await expect(picture).toHaveJSProperty("width", 250);
  await inspect(page, "preview-image");

  const hold = ({ id }) => runSql(server.dataDir, "update files set scan_state = 'held' where id = ?", [id]);
  const script = "<script>throw new Error('It ran')</script>";
  for (const [name, bytes, why, before] of [
    ["password.pdf", fixture("preview/password.pdf"), "has a password"],
    ["cut.pdf", letter.subarray(0, 300), "seems to be damaged"],
    ["cut.png", fixture("preview/corner.png").subarray(0, 20), "seems to be damaged"],
    ["plan.dxf", fixture("register/files/quay-plan.dxf"), "This type of file has no preview"],
    ["page.pdf", `<html>${script}</html>`, "This type of file has no preview"],
    ["drawing.png", `<svg xmlns="http://www.w3.org/2000/svg">${script}</svg>`, "This type of file has no preview"],
    ["held.pdf", letter, "held until the virus scanner", hold],
  ]) {
    await show(name, bytes, before);
    await expect(preview, name).toContainText(why);
  }
  await inspect(page, "preview-held");

  await page.setViewportSize({ width: 360, height: 740 });
  await page.emulateMedia({ colorScheme: "dark" });
  await page.context().addCookies([{ name: LOCALE_COOKIE, value: "th", url: server.url }]);
  await show("phone.pdf", letter);
  await page.getByRole("region", { name: "ตัวอย่างไฟล์" }).locator("canvas").scrollIntoViewIfNeeded();
  await inspect(page, "preview-phone");
});
