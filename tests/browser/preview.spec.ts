import { once } from "node:events";
import { createServer } from "node:net";
import iconv from "iconv-lite";
import { LOCALE_COOKIE } from "@/domain/locales";
import { ACCESS_COOKIE } from "@/server/platform/http/cookie-names";
import { drawing, fixture, makePdf, scannedPdfs } from "../support/made-pdfs";
import { faxTiff, hostileDocx, paragraph, wordFile } from "../support/made-previews";
import { samplePdfs } from "../support/sample-pdfs";
import { layOutProject } from "../support/scratch";
import { arrange } from "../support/vouch";
import { expect, inspect, speakThai, takeSession, test } from "./fixtures";

/** Signs in, and returns a function that files bytes as a new document and opens its page. */
async function prepare(page, server) {
  const admin = await server.signInAsAdmin();
  await layOutProject(admin);
  await takeSession(page);
  let filed = 0;
  const store = async (name, bytes, before) => {
    const { id } = await admin.mutate("documents.create", { project: "PORT3", number: name, title: "Quay wall" });
    const file = await admin.upload(id, bytes, { name });
    await before?.(file);
    return { path: `/documents/${id}`, file };
  };
  const show = async (name, bytes) => {
    const { path, file } = await store(name, bytes);
    await page.goto(path);
    return file;
  };
  /** As by a link, which spares a long list of files the loading of the app for each. */
  const showNext = async (name, bytes, before) => {
    const { path } = await store(name, bytes, before);
    await page.evaluate((path) => window.next.router.push(path), path);
    await page.waitForFunction((name) => document.title.startsWith(`${name} `), name);
  };
  /** Files each [revision, name, bytes] in one new document. */
  const file = async (...uploads) => {
    const number = `C1-DWG-ST-020${++filed}`;
    const { id } = await admin.mutate("documents.create", { project: "PORT3", number, title: "Pile layout" });
    const files = [];
    for (const [revision, name, bytes] of uploads) files.push(await admin.upload(id, bytes, { name, revision }));
    return { path: `/documents/${id}`, files };
  };
  return { admin, show, showNext, file, preview: page.getByRole("region", { name: "Preview", exact: true }) };
}

/** The share of dark pixels in each quarter of the drawn page, in reading order. */
const darkness = (preview) =>
  preview
    .locator("canvas")
    .first()
    .evaluate((canvas) => {
      const [width, height] = [Math.floor(canvas.width / 2), Math.floor(canvas.height / 2)];
      return [0, 1, 2, 3].map((quarter) => {
        const { data } = canvas
          .getContext("2d")
          .getImageData((quarter % 2) * width, (quarter >> 1) * height, width, height);
        return data.filter((value, index) => index % 4 === 1 && value < 160).length / (width * height);
      });
    });

const expectDark = (preview, quarters, name) =>
  expect.poll(async () => (await darkness(preview)).map(Math.round), name).toEqual(quarters);

const tool = (page, name) => page.getByRole("button", { name, exact: true });

/** Whether the topmost canvas of the first page has a pixel for each of the screen's, and covers the middle of the view. */
const isSharp = (area) =>
  area.evaluate((element) => {
    const canvas = [...(element.querySelector(".page") ?? element).querySelectorAll("canvas")].at(-1);
    const [box, view] = [canvas.getBoundingClientRect(), element.getBoundingClientRect()];
    const middle = view.x + view.width / 2;
    const density = Math.sqrt((canvas.width * canvas.height) / (box.width * box.height));
    return density > 0.95 * devicePixelRatio && box.left < middle && middle < box.right;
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
  const bytes = makePdf(Array.from({ length: 16 }, (_, index) => ({ text: `Sheet ${index + 1}`, padding: 2 ** 20 })));
  const file = await show("long.pdf", bytes);
  const sheet = (number) => expect(preview.getByText(`Sheet ${number}`, { exact: true })).toBeInViewport();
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
  for (const [key, number] of Object.entries({ PageDown: 8, End: 16, ArrowLeft: 15, Home: 1 })) {
    await area.press(key);
    await sheet(number);
  }
  await area.press("+");
  await expect(preview.locator("canvas").first()).toHaveJSProperty("width", 800);
  expect(await admin.all("audit.list", { entityId: file.id, action: "FILE_PREVIEWED" })).toHaveLength(1);

  await page.route("**/preview", (route) => route.abort());
  await preview.getByLabel("Page number").fill("12");
  await page.keyboard.press("Enter");
  await expect(preview).toContainText("Bollard did not answer");
  await page.unroute("**/preview");
  await preview.getByRole("button", { name: "Try again" }).click();
  await expect(preview.getByText(/^Sheet \d+$/).first()).toBeVisible();
});

test("scans, letters and pictures are drawn, and any other file says why it is not", async ({ page, server }) => {
  test.slow();
  const { show, showNext, preview } = await prepare(page, server);
  for (const { name, bytes } of scannedPdfs()) {
    await show(name, bytes);
    await expectDark(preview, [1, 0, 0, 0], name);
  }
  const letter = fixture("register/files/letter-0001.pdf");
  const afterJunk = { name: "junk.pdf", bytes: Buffer.concat([Buffer.alloc(3000, "junk\n"), letter]) };
  for (const { name, bytes } of [...samplePdfs().filter(({ name }) => !name.includes("password")), afterJunk]) {
    await showNext(name, bytes);
    await expect.poll(async () => Math.max(...(await darkness(preview))), name).toBeGreaterThan(0);
  }
  await inspect(page, "preview-pdf");

  await show("really-jpeg.png", fixture("preview/corner.jpg"));
  const picture = preview.getByRole("img", { name: "really-jpeg.png" });
  await expect(picture).toHaveJSProperty("naturalWidth", 200);
  await preview.getByRole("button", { name: "Zoom in" }).click();
  await expect(picture).toHaveJSProperty("width", 250);
  await inspect(page, "preview-image");

  const hold = ({ id }) => arrange(server, "update files set scan_state = 'held' where id = ?", [id]);
  const script = "<script>throw new Error('It ran')</script>";
  for (const [name, bytes, why, before] of [
    ["password.pdf", fixture("preview/password.pdf"), "has a password"],
    ["cut.pdf", letter.subarray(0, 300), "seems to be damaged"],
    ["cut.png", fixture("preview/corner.png").subarray(0, 20), "seems to be damaged"],
    ["plan.dxf", fixture("register/files/quay-plan.dxf"), "This type of file has no preview"],
    ["page.pdf", `<html>${script}</html>`, "This type of file has no preview"],
    ["drawing.png", `<svg xmlns="http://www.w3.org/2000/svg">${script}</svg>`, "This type of file has no preview"],
    ["loop.tif", faxTiff([{}], { loop: true }), "seems to be damaged"],
    ["vast.tif", faxTiff([{ 256: 60_000, 257: 60_000 }]), "too large"],
    ["strange.tif", faxTiff([{ 259: 34_712 }]), "This type of file has no preview"],
    ["cut.docx", fixture("register/files/minutes-007.docx").subarray(0, -30), "seems to be damaged"],
    ["bomb.docx", await wordFile(" ".repeat(13 * 2 ** 20)), "too large"],
    ["held.pdf", letter, "held until the virus scanner", hold],
  ]) {
    await showNext(name, bytes, before);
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

test("a PDF opens where its address says, finds Thai words, and shows stamps but follows no link", async ({
  page,
  server,
}) => {
  const { show, file, preview } = await prepare(page, server);
  const { path, files } = await file(["B", "Pile layout.pdf", drawing("B")]);
  const number = preview.getByLabel("Page number");
  const current = preview.locator(".highlight.selected");
  await page.goto(`${path}?page=3&find=cut-off+nowhere`);
  await expect(preview).toContainText("3 of 4");
  await expect(current).toHaveText("Cut-off");
  await expect(number).toHaveValue("3");
  await preview.getByLabel("Words to find").fill("zone 2");
  await expect(preview).toContainText("1 of 1");
  await expect(page).toHaveURL(new RegExp(`(?=.*page=2)(?=.*file=${files[0].id})`));
  await tool(preview, "Thumbnails").click();
  await expect(preview.getByRole("list").locator("canvas")).toHaveCount(4);
  await tool(preview, "Page 1").click();
  await page.keyboard.press("ArrowRight");
  await expect(tool(preview, "Page 2")).toBeFocused();
  await page.keyboard.press("f");
  expect((await preview.getByRole("group").boundingBox()).width).toBe(page.viewportSize().width);
  await page.keyboard.press("Escape");
  await expect(tool(preview, "Full screen")).toBeVisible();
  await preview.evaluate((element) => element.scrollIntoView(false));
  await inspect(page, "viewer");
  await page.goto(`${path}?page=99`);
  await expect(number).toHaveValue("4");

  await show("letter.pdf", fixture("register/files/letter-0001.pdf"));
  await preview.getByRole("group").press("Control+f");
  for (const [word, shown] of [
    ["ก่อสร้าง", /^ก.อสร.าง$/],
    ["ระบายน้ำ", /^ระบายน.{2,3}$/],
  ]) {
    await page.keyboard.insertText(word);
    await expect.poll(async () => (await current.allTextContents()).join("").replaceAll(" ", "")).toMatch(shown);
    await page.keyboard.press("Control+f");
  }
  await page.keyboard.insertText("ก้อสร่าง");
  await expect(preview).toContainText("Not found");

  await show("stamped.pdf", makePdf([{ stamp: "0 100 100 100 re f", link: `${server.url}/account` }]));
  await expectDark(preview, [1, 0, 0, 0]);
  await expect(preview.locator("a")).toHaveCount(0);
  await tool(preview, "Rotate").click();
  await expectDark(preview, [0, 1, 0, 0]);

  await speakThai(page);
  await page.goto(`${path}?page=2&find=zone`);
  await tool(page, "ภาพย่อ").click();
  await expect(page.locator("[data-thumbnail] canvas")).toHaveCount(4);
  await expect(page.getByText("2 จาก 4", { exact: true })).toBeVisible();
  await page.locator("section:has(canvas)").evaluate((element) => element.scrollIntoView(false));
  await inspect(page, "viewer-th");
});

test.describe("on a phone", () => {
  test.use({
    viewport: { width: 390, height: 780 },
    deviceScaleFactor: 2,
    hasTouch: true,
    isMobile: true,
    colorScheme: "dark",
  });

  test("a pinch enlarges the drawing around the fingers, and it is drawn sharp again", async ({
    page,
    context,
    server,
  }) => {
    const { file } = await prepare(page, server);
    const { path, files } = await file(["A", "A.pdf", drawing("A")], ["B", "B.pdf", drawing("B")]);
    const touch = await context.newCDPSession(page);
    await speakThai(page);
    for (const [query, name] of [
      ["", "viewer-phone"],
      [`?compare=${files[0].id}&overlay=1`, "viewer-phone-overlay"],
    ]) {
      await page.goto(path + query);
      await tool(page, "เต็มจอ").tap();
      const area = page.getByRole("region", { name: "ตัวอย่างไฟล์" }).getByRole("group");
      const sheet = area.locator("div:has(> canvas)").first();
      await expect.poll(async () => (await sheet.boundingBox()).width).toBeGreaterThan(360);
      const before = await sheet.boundingBox();
      const [x, y] = [before.x + before.width * 0.5, before.y + before.height * 0.6];
      const fingers = (type, gap) =>
        touch.send("Input.dispatchTouchEvent", {
          type,
          touchPoints: gap ? [-1, 1].map((side) => ({ x: x + side * gap, y })) : [],
        });
      await fingers("touchStart", 20);
      for (const gap of [40, 80, 120, 160]) await fingers("touchMove", gap);
      await fingers("touchEnd");
      await expect.poll(async () => (await sheet.boundingBox()).width / before.width).toBeCloseTo(8, 0);
      const after = await sheet.boundingBox();
      expect((x - after.x) / after.width).toBeCloseTo(0.5, 1);
      expect((y - after.y) / after.height).toBeCloseTo(0.6, 1);
      await expect.poll(() => isSharp(area)).toBe(true);
      expect(await page.evaluate(() => visualViewport.scale)).toBe(1);
      await inspect(page, name);
    }
  });
});

test("two revisions are compared side by side, and in an overlay that colours only what changed", async ({
  page,
  server,
}) => {
  const { admin, file, preview } = await prepare(page, server);
  const { path, files } = await file(["A", "Pile layout.pdf", drawing("A")], ["B", "Pile layout.pdf", drawing("B")]);
  await page.goto(path);
  await page.getByLabel("Compare with").selectOption({ label: "Revision A · Pile layout.pdf" });
  const [older, newer] = ["A", "B"].map((label) => preview.getByRole("group", { name: `Revision ${label}` }));
  await expect(preview.locator("canvas")).toHaveCount(2);
  await inspect(page, "viewer-side-by-side");
  for (const key of "+++") await older.press(key);
  await older.evaluate((area) => area.scrollTo(120, 90));
  await expect(newer).toHaveJSProperty("scrollLeft", 120);
  await expect.poll(() => isSharp(newer)).toBe(true);

  await tool(preview, "Overlay").click();
  await page.reload();
  await expect(preview).toContainText("Only in Revision A");
  const colourAt = (x, y) =>
    preview
      .locator("canvas")
      .first()
      .evaluate(
        (canvas, at) => {
          const { data } = canvas.getContext("2d").getImageData(at.x * canvas.width, at.y * canvas.height, 1, 1);
          return [...data.slice(0, 3)];
        },
        { x: x / 2384, y: 1 - y / 1684 },
      );
  expect(await colourAt(912, 992)).toEqual([220, 30, 30]);
  expect(await colourAt(1032, 992)).toEqual([0, 90, 230]);
  expect(await colourAt(312, 632)).toEqual([140, 140, 140]);
  await preview.evaluate((element) => element.scrollIntoView(false));
  await inspect(page, "viewer-overlay");
  await preview.getByRole("group").press("End");
  await expect(preview).toContainText("Revision A has no page 4");
  for (const { id } of files)
    expect(await admin.all("audit.list", { entityId: id, action: "FILE_PREVIEWED" })).toHaveLength(1);

  await speakThai(page);
  await page.goto(`${path}?compare=${files[0].id}&overlay=1`);
  await page.locator("section:has(canvas)").evaluate((element) => element.scrollIntoView(false));
  await inspect(page, "viewer-overlay-th");

  await admin.mutate("revisions.withdraw", { documentId: path.split("/").at(-1), label: "A", reason: "Wrong datum" });
  await page.reload();
  await expect(page.locator(".pdfViewer canvas").first()).toBeVisible();
  await expect(page.getByLabel("เปรียบเทียบกับ")).toHaveCount(0);
});

test("a TIFF has pages, a text is read in its encoding, and photos make a gallery", async ({ page, server }) => {
  const { show, file, preview } = await prepare(page, server);
  await show("fax.tif", faxTiff([{}, { 262: 1 }]));
  await expectDark(preview, [1, 0, 0, 0]);
  await tool(preview, "Next page").click();
  await expectDark(preview, [0, 1, 1, 1]);
  await expect(page).toHaveURL(/page=2/);
  await tool(preview, "Thumbnails").click();
  await expect(preview.getByRole("list").locator("canvas")).toHaveCount(2);
  await inspect(page, "viewer-tiff");

  const words = "ท่อระบายน้ำ <script>throw new Error('It ran')</script>";
  await show("notes.txt", iconv.encode(`Site notes\n${words}\n${"pile\n".repeat(60_000)}The end`, "windows-874"));
  await expect(preview).toContainText(words);
  await expect(preview).toContainText("Only the first");
  await expect(preview).not.toContainText("The end");
  await page.goto(`${page.url()}?find=ระบายน้ำ`);
  await expect(preview.locator("mark")).toHaveText("ระบายน้ำ");
  await inspect(page, "viewer-text");

  const png = fixture("preview/corner.png");
  const { path, files } = await file(
    ["0", "1.jpg", fixture("preview/corner.jpg")],
    ["0", "2.png", png.subarray(0, 20)],
    ["0", "3.png", png],
  );
  await page.goto(`${path}?file=${files[0].id}`);
  await expect(preview.getByRole("list").locator("canvas")).toHaveCount(2);
  await inspect(page, "viewer-gallery");
  await tool(preview, "Full screen").click();
  await tool(preview, "2.png").click();
  await expect(preview).toContainText("seems to be damaged");
  await tool(preview, "3.png").click();
  await expect(preview.getByRole("img", { name: "3.png" })).toHaveJSProperty("naturalWidth", 200);
  await expect(page).toHaveURL(new RegExp(files[2].id));
  await expect(tool(preview, "Leave full screen")).toBeVisible();
});

test("a Word file is shown, and a hostile one runs nothing, loads nothing and leads nowhere", async ({
  page,
  browser,
  server,
}) => {
  const { show, file, preview } = await prepare(page, server);
  await show("minutes.docx", await wordFile(paragraph("รายงานการประชุม Site meeting 7")));
  await expect(preview.locator("iframe").contentFrame().getByText("รายงานการประชุม Site meeting 7")).toBeVisible();
  await inspect(page, "viewer-docx");

  let calls = 0;
  const elsewhere = createServer((socket) => {
    calls++;
    socket.destroy();
  });
  await once(elsewhere.listen(0, "127.0.0.1"), "listening");
  // The usual context would fail the test for each load that the policy blocks.
  const context = await browser.newContext({ storageState: await page.context().storageState() });
  try {
    const bytes = await hostileDocx(
      `https://127.0.0.1:${elsewhere.address().port}/bait`,
      `${server.url}/icon.svg?bait`,
    );
    const { path } = await file(["0", "hostile.docx", bytes]);
    const [answered, logged] = [[], []];
    context.on("response", (response) => response.url().includes("bait") && answered.push(response.url()));
    context.on("console", (message) => logged.push(message.text()));
    const reader = await context.newPage();
    await reader.goto(server.url + path);
    await expect(reader.locator("iframe")).toHaveAttribute("sandbox", "");
    const frame = reader.locator("iframe").contentFrame();
    for (const link of ["Script link", "Outside link", "Inside link"])
      await frame.getByText(link).dispatchEvent("click");
    await expect(frame.locator("img[src^='data:']").first()).toHaveJSProperty("naturalWidth", 200);
    await expect(frame.locator("script, iframe, link, [href], [onerror], body meta")).toHaveCount(0);
    expect(await frame.locator("body").evaluate(() => [origin, location.href])).toEqual(["null", "about:srcdoc"]);
    await expect.poll(() => logged.join()).toMatch(/icon\.svg\?bait.*Content Security Policy/);
    await expect(reader.getByRole("heading", { level: 1 })).toBeVisible();
    expect(logged).not.toContain("It ran");
    expect({ calls, answered, pages: context.pages().length }).toEqual({ calls: 0, answered: [], pages: 1 });
  } finally {
    await context.close();
    elsewhere.close();
  }
});
