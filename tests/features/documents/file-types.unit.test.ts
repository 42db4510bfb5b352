import { createHash } from "node:crypto";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { checkFileType } from "@/server/features/documents/files/types/check-type";
import { settingDefinitions } from "@/server/platform/settings/definitions";
import { fixture } from "@/tests/support/made-pdfs";
import { samplePdfs } from "@/tests/support/sample-pdfs";

const check = (name, bytes, ACCEPTED_FILE_TYPES) =>
  checkFileType(settingDefinitions.parse({ ACCEPTED_FILE_TYPES }), name, Buffer.from(bytes));

const noise = createHash("shake256", { outputLength: 4000 }).update("noise").digest();
const join = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const beginning = (hex) => join(Buffer.from(hex, "hex"), noise);

const pdf = fixture("register/files/letter-0001.pdf");
const docx = fixture("register/files/minutes-007.docx");
const xlsx = fixture("register/register-mixed-dates.xlsx");
const dxf = fixture("register/files/quay-plan.dxf");
const jpeg = fixture("preview/corner.jpg");
const compound = beginning("d0cf11e0a1b11ae1");
const zip = beginning("504b0304");
const program = join("MZ", Buffer.alloc(58), [64, 0, 0, 0], "PE\0\0", noise);
const thai = "บันทึกการประชุม ครั้งที่ 7\r\n";
const html = "<!DOCTYPE html><html><body><table><tr><td>1</td></tr></table></body></html>";
const svg = '<?xml version="1.0"?><svg xmlns="http://www.w3.org/2000/svg"></svg>';
const WORD = "application/vnd.openxmlformats-officedocument.wordprocessingml.document";
const EXCEL = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";

test.each([
  ["LETTER.PDF", pdf, "application/pdf"],
  ["after junk.pdf", join(noise, pdf), "application/pdf"],
  ["after headers.pdf", join("Content-Type: application/pdf\r\n\r\n", pdf), "application/pdf"],
  ["final dot.pdf.", pdf, "application/pdf"],
  ["password.pdf", fixture("preview/password.pdf"), "application/pdf"],
  ["minutes.docx", docx, WORD],
  ["really docx.doc", docx, WORD],
  ["old.doc", compound, "application/msword"],
  ["really rtf.doc", "{\\rtf1\\ansi Quay}", "application/rtf"],
  ["register.xlsx", xlsx, EXCEL],
  ["password.xlsx", compound, EXCEL],
  ["old.xls", compound, "application/vnd.ms-excel"],
  ["exported.xls", html, "text/html"],
  ["tabs.xls", "a\tb\r\n1\t2\r\n", "text/plain"],
  ["plan.dwg", join("AC1032\0\0\0\0\0", noise), "image/vnd.dwg"],
  ["plan.dxf", dxf, "image/vnd.dxf"],
  ["comment first.dxf", "999\r\nQuay\r\n  0\r\nSECTION\r\n  2\r\nHEADER\r\n", "image/vnd.dxf"],
  ["utf-16.dxf", iconv.encode(dxf.toString(), "utf-16"), "image/vnd.dxf"],
  ["binary.dxf", join("AutoCAD Binary DXF\r\n\x1a\0", noise), "image/vnd.dxf"],
  ["model.ifc", "\ufeff/* Quay */\nISO-10303-21;\nHEADER;", "application/x-step"],
  ["model.ifczip", zip, "application/zip"],
  ["really jpeg.png", jpeg, "image/jpeg"],
  ["photo.png", fixture("preview/corner.png"), "image/png"],
  ["scan.jp2", fixture("preview/corner.jp2"), "image/jp2"],
  ["scan.TIF", beginning("49492a00"), "image/tiff"],
  ["phone.jpg", join([0, 0, 0, 24], "ftypheic\0\0\0\0mif1heic", noise), "image/heic"],
  ["phone.avif", join([0, 0, 0, 24], "ftypmif1\0\0\0\0mif1avif", noise), "image/avif"],
  ["bundle.zip", zip, "application/zip"],
  ["office inside.zip", docx, "application/zip"],
  ["utf-8.txt", thai, "text/plain"],
  ["windows-874.txt", iconv.encode(thai, "windows-874"), "text/plain"],
  ["utf-16.txt", iconv.encode(thai, "utf-16"), "text/plain"],
  ["utf-16 unmarked.txt", iconv.encode(thai, "utf-16be"), "text/plain"],
  ["padded.txt", join("Quay\x1a", Buffer.alloc(500)), "text/plain"],
  ["empty.txt", "", "text/plain"],
  ["about pdf.txt", "A PDF begins with %PDF-1.7", "text/plain"],
  ["markup.txt", html, "text/plain"],
  ["benchmarks.csv", "BM1,12.5\nBM2,13.1\n".repeat(9), "text/csv"],
  ["zones.csv", "MZ1,north\n".repeat(20), "text/csv"],
  ["accounts.csv", "AC1015,concrete\n", "text/csv"],
  ["letter.eml", "Delivered-To: a@example.com\r\nFrom: b@example.com\r\n\r\nHello", "message/rfc822"],
  ["letter.msg", compound, "application/vnd.ms-outlook"],
])("%s is accepted for what it is", async (name, bytes, mediaType) => {
  expect(await check(name, bytes)).toBe(mediaType);
});

test("every sample PDF is one", async () => {
  for (const { name, bytes } of samplePdfs()) expect(await check(name, bytes), name).toBe("application/pdf");
});

test.each([
  ["setup.pdf", join(program, pdf), "program"],
  ["setup.txt", program, "program"],
  ["page.pdf", html, "html"],
  ["drawing.png", svg, "svg"],
  ["photo.pdf", jpeg, "jpeg"],
  ["stored.pdf", join(zip, pdf), "zip"],
  ["bundle.docx", zip, "zip"],
  ["letter.dwg", pdf, "pdf"],
  ["notes.dxf", thai, "text"],
  ["rar.zip", beginning("526172211a0700"), "archive"],
  ["noise.txt", noise, "unknown"],
  ["zeros.txt", Buffer.alloc(100), "unknown"],
])("%s is refused, with what it holds", async (name, bytes, content) => {
  await expect(check(name, bytes)).rejects.toMatchObject({
    reason: "FILE_CONTENT_MISMATCH",
    details: { values: { content } },
  });
});

test.each([
  ["letter.pdf.exe", pdf, "FILE_TYPE_NOT_ACCEPTED"],
  ["page.html", html, "FILE_TYPE_NOT_ACCEPTED"],
  ["drawing.svg", svg, "FILE_TYPE_NOT_ACCEPTED"],
  ["pdf", pdf, "FILE_TYPE_MISSING"],
  ["empty.pdf", "", "FILE_EMPTY"],
])("%s is refused", async (name, bytes, reason) => {
  await expect(check(name, bytes)).rejects.toMatchObject({ reason });
});

test("the setting narrows and widens what is accepted, and an added extension still hides no program", async () => {
  const setting = "PDF, .rvt .docx";
  expect(await check("model.rvt", noise, setting)).toBe("application/octet-stream");
  expect(await check("minutes.docx", docx, setting)).toBe(WORD);
  await expect(check("register.xlsx", xlsx, setting)).rejects.toThrow("FILE_TYPE_NOT_ACCEPTED");
  await expect(check("minutes.docx", noise, setting)).rejects.toThrow("FILE_CONTENT_MISMATCH");
  await expect(check("model.rvt", program, setting)).rejects.toThrow("FILE_CONTENT_MISMATCH");
});

test("with * nothing is refused, and the media type is still the content's", async () => {
  expect(await check("page.pdf", html, "*")).toBe("text/html");
  expect(await check("drawing.png", svg, "*")).toBe("image/svg+xml");
  expect(await check("setup.exe", program, "*")).toBe("application/octet-stream");
});

test.each([
  { ACCEPTED_FILE_TYPES: "pdf, rvt" },
  { ACCEPTED_FILE_TYPES: "," },
  { CLAMD_URL: "localhost:3310" },
  { CLAMD_URL: "unix://run/clamd.ctl" },
])("%j is no valid setting", (settings) => {
  expect(settingDefinitions.safeParse(settings).error.issues).toMatchObject([{ path: Object.keys(settings) }]);
});

test.each([
  ["tcp://scanner", { host: "scanner", port: 3310 }],
  ["tcp://[::1]:4000/", { host: "::1", port: 4000 }],
  ["unix:///run/a b.ctl", { path: "/run/a b.ctl" }],
  ["/run/clamd.ctl", { path: "/run/clamd.ctl" }],
])("CLAMD_URL may be %s", (CLAMD_URL, address) => {
  expect(settingDefinitions.parse({ CLAMD_URL }).CLAMD_URL).toEqual(address);
});
