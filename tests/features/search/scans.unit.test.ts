import { describe, expect, test } from "vitest";
import { judgeText } from "@/server/features/search/extract/pages/judge-text";
import { readPdf } from "@/server/features/search/extract/readers/read-pdf";
import { readPicture } from "@/server/features/search/extract/readers/read-picture";
import { MOST_PIXELS } from "@/server/features/search/ocr/draw-pdf-page";
import { mendOcr } from "@/server/features/search/ocr/mend-ocr";
import { openScans } from "@/server/features/search/ocr/open-scans";
import { fixture, makePdf, scannedPdfs } from "@/tests/support/made-pdfs";
import { asPng, asTiff, withOrientation } from "@/tests/support/made-scans";

const THAI = "ผู้รับจ้างต้องส่งแบบก่อสร้างฐานรากและท่อระบายน้ำทั้งหมดให้ที่ปรึกษาตรวจสอบก่อนเริ่มงาน ".repeat(9);
const ENGLISH = "The contractor shall submit the drawings before the work begins. ".repeat(12);

async function piecesOf(reading) {
  const pieces = [];
  for await (const piece of reading) pieces.push(piece);
  return pieces;
}
const scannedPages = async (reading) => (await piecesOf(reading)).flatMap(({ scannedPage }) => scannedPage ?? []);
const white = (width, height) => ({ width, height, data: Buffer.alloc(width * height, 255) });

describe("a page is judged by its real letters", () => {
  test.each([
    ["two checkboxes", "☐ ☑"],
    ["private-use characters", "\ue012\ue045\ue033 \ue021\ue04a 2567"],
    ["control characters", "\x01\x02\x03\x04 \x05\x06\x07 A1"],
    ["glyph numbers as ASCII", ENGLISH.replace(/[a-z]/g, (letter) => String.fromCharCode(letter.charCodeAt(0) - 29))],
    ["Thai on Latin-1 letters", THAI.replace(/[ก-๛]/g, (letter) => String.fromCharCode(letter.charCodeAt(0) - 0xd60))],
    ["a replacement character for a mark", `${THAI} ประจ\ufffdาปี`],
    ["a control character for a mark", `${THAI} ข\0อมูล`],
    ["signs for tone marks", THAI.replaceAll("ร้า", "ร;า")],
    ["spaces for tone marks", THAI.replaceAll("ทั้ง", "ทั ง")],
    ["a vowel for a tone mark", `${THAI} ผ\u0e38\u0e39ซื้อ`],
    ["no raised tone marks", THAI.replaceAll("ทั้ง", "ทัง")],
    ["no tone marks at all", THAI.replace(/[\u0e48\u0e49]/g, "")],
  ])("%s need OCR", (_, text) => expect(judgeText(text)).toBe("damaged"));

  test.each([
    ["sound Thai", THAI],
    ["dates, units and dotted lines", `${THAI} พ.ศ. ๒๕๖๗ กก./ตร.ม. ลงชื่อ${".".repeat(900)} ±5° \uf0b7`],
    ["shifted tone marks, which are mended", THAI.replaceAll("\u0e48", "\uf70a")],
    ["É and Ê for tone marks, which are mended", THAI.replaceAll("ทั้ง", "ทัÊง")],
  ])("%s do not", (_, text) => expect(judgeText(text)).toBe("sound"));

  test("a scan needs OCR under a stamp too, and a blank page, a short note or a logo does not", async () => {
    const picture = (side, mode = 0) => ({
      draw: `q 200 0 0 200 0 0 cm BI /W ${side} /H ${side} /BPC 1 /CS /G ID ${"x".repeat((side * side) / 8)} EI Q ${
        mode ? `BT ${mode} Tr /F 0.4 Tf 5 5 Td (${ENGLISH}) Tj ET` : ""
      }`,
    });
    const pages = [
      {},
      { text: "A short note" },
      { text: "A letterhead", ...picture(80) },
      { text: "Received 4 May", ...picture(800) },
      picture(80),
      { text: "Sheet 1", draw: `9 9 m ${"20 20 l 9 30 l ".repeat(800)} f` },
    ];
    expect(await scannedPages(readPdf(makePdf(pages)))).toEqual([4, 5, 6]);
    const overlaid = makePdf([picture(800, 3), picture(800, 2), { image: ["/ImageMask true", Buffer.alloc(5000)] }]);
    expect(await scannedPages(readPdf(overlaid))).toEqual([1, 3]);
  });
});

test("what was typed into a PDF's form, and a comment on it, belong to their page", async () => {
  const annotations = [
    "/Widget /FT /Tx /T (a) /V (Somchai)",
    "/Widget /FT /Ch /T (b) /V (2) /Opt [[(1) (Rejected)] [(2) (Approved)]]",
    "/Widget /FT /Tx /T (c) /Ff 8192 /V (secret)",
    "/Text /Contents (Check the cover)",
  ].map((entries) => `<< /Type /Annot /Rect [0 0 9 9] /Subtype ${entries} >>`);
  const form = makePdf([{ text: "Form" }])
    .toString("latin1")
    .replace("/Annots [", `$&${annotations.join("")}`);
  expect(await piecesOf(readPdf(Buffer.from(form, "latin1")))).toEqual([
    { page: 1, text: "Form | Check the cover\n | Somchai\n | Approved\n" },
  ]);
});

test("each page of a TIFF needs OCR, and a thumbnail or an icon does not", async () => {
  const page = white(200, 100);
  expect(await scannedPages(readPicture(asTiff(page, { ...page, tags: { 254: 1 } }, page)))).toEqual([1, 2]);
  expect(await scannedPages(readPicture(asPng(white(32, 32))))).toEqual([]);
});

describe("a page is drawn", () => {
  async function drawn(bytes) {
    const scans = await openScans({ name: "scan", bytes });
    const page = await scans.draw(1).finally(scans.close);
    if (!page) return undefined;
    const [header, width, height] = /^P5\n(\d+) (\d+)\n255\n/.exec(page.image.toString("latin1", 0, 30));
    const isDark = (x, y) => page.image[header.length + Math.floor(y * height) * width + Math.floor(x * width)] < 128;
    const corners = {
      "top left": [0.2, 0.2],
      "top right": [0.8, 0.2],
      "foot right": [0.8, 0.8],
      "foot left": [0.2, 0.8],
    };
    const dark = Object.keys(corners).filter((name) => isDark(...corners[name]));
    return { width: Number(width), height: Number(height), dark: dark.join() };
  }

  test("however its scanner packed it", async () => {
    const fax = { width: 200, height: 200, data: fixture("preview/corner.g4"), tags: { 258: 1, 259: 4, 262: 0 } };
    // PDFium draws scanners' JBIG2, but not this one, which is put together from fax data.
    const pdfs = scannedPdfs().filter(({ name }) => name !== "jbig2.pdf");
    for (const { name, bytes } of [...pdfs, { name: "tiff", bytes: asTiff(fax) }])
      expect.soft((await drawn(bytes))?.dark, name).toBe("top left");
  });

  test.each([
    [1, "top left"],
    [2, "top right"],
    [3, "foot right"],
    [4, "foot left"],
    [5, "top left"],
    [6, "top right"],
    [7, "foot right"],
    [8, "foot left"],
  ])("upright from a photo of orientation %i", async (orientation, corner) => {
    expect((await drawn(withOrientation(fixture("preview/corner.jpg"), orientation))).dark).toBe(corner);
  });

  test("with square pixels from a fax", async () => {
    const fax = { ...white(400, 200), tags: { 282: 200, 283: 100 } };
    fax.data.fill(0, 0, 4000);
    expect(await drawn(asTiff(fax))).toMatchObject({ width: 600, height: 600 });
  });

  test("within a bound on pixels, and not at all if it is blank", async () => {
    const { width, height } = await drawn(makePdf([{ text: "A0" }], "3370 2384"));
    expect(width * height).toBeGreaterThan(0.99 * MOST_PIXELS);
    expect(width * height).toBeLessThanOrEqual(MOST_PIXELS);
    expect(await drawn(asTiff(white(200, 100)))).toBeUndefined();
  });

  test("never from what only claims to be a picture, or claims a vast size", async () => {
    await expect(drawn(Buffer.from("\x89PNG\nletter.png\nother.png\nthird.png\n", "latin1"))).rejects.toThrow(
      "unreadable",
    );
    const vast = { width: 30_000, height: 30_000, data: Buffer.alloc(0) };
    for (const bytes of [asPng(vast), asTiff(vast)]) await expect(drawn(bytes)).rejects.toThrow("too-large");
  });
});

test.each([
  ["ฐ า น ร า ก อาคาร", "ฐานราก อาคาร"],
  ["โปร่งใสและ ะตัวชี้วัด แห่งพระ ราชบัญญัติ", "โปร่งใสและตัวชี้วัด แห่งพระราชบัญญัติ"],
  ["เรียน ผู้จัดการ\na   al\n=\nข้อ 7\nA1", "เรียน ผู้จัดการ\nข้อ 7\nA1"],
])("tesseract's %j is kept as %j", (read, kept) => expect(mendOcr(read)).toBe(kept));
