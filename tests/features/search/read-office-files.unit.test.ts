import { getDocumentProxy } from "unpdf";
import { expect, test } from "vitest";
import { attachmentsOf, notesOf } from "@/server/features/search/extract/readers/pdf-notes";
import { fixture } from "@/tests/support/made-pdfs";
import { textOf } from "@/tests/support/read-text";
import { compoundFile, docx, ods, pdf, thaiBytes, xls } from "@/tests/support/searchable-files";
import { row, workbookParts, zip } from "@/tests/support/tables";

function oldWord(text, flags = 0) {
  const header = Buffer.alloc(0x300);
  header.writeUInt16LE(104, 2);
  header.writeUInt16LE(flags, 10);
  header.writeUInt32LE(header.length, 0x18);
  header.writeUInt32LE(header.length + text.length, 0x1c);
  return compoundFile({ WordDocument: Buffer.concat([header, thaiBytes(text)]) });
}

test.each(["doc", "rtf", "odt"])("a letter saved as %s gives what a reader sees, and no more", async (kind) => {
  const { ending, text } = await textOf("no extension", fixture(`office/letter.${kind}`));
  expect(ending).toBe("complete");
  for (const seen of ["งานฐานราก café quay", "หัวกระดาษ", "เชิงอรรถ", "กล่องข้อความ", "linked", "left | right"])
    expect(text).toContain(seen);
  expect(text).not.toMatch(/retracted|unseen|HYPERLINK|Liberation/);
});

test.each(["xlsx", "xls", "ods"])("the cells of an %s are read as shown and as stored", async (kind) => {
  const { ending, text } = await textOf("no extension", fixture(`office/register.${kind}`));
  expect(ending).toBe("complete");
  expect(text).toContain("007 | 7 | งานฐานราก | 29 Feb 2024 | 2024-02-29 | 8,642,000.50 | 8642000.5");
  expect(text).toContain("Remarked");
});

test("an OpenDocument slide gives its date field, and a comment does not split a word", async () => {
  const comment = "<office:annotation><dc:date>2020</dc:date><text:p>Check</text:p></office:annotation>";
  const slide = `<draw:page><text:p>Qu${comment}ay<text:s/><text:date>1 May</text:date></text:p></draw:page>`;
  const file = zip({ mimetype: "application/vnd.oasis.opendocument.presentation", "content.xml": slide });
  expect(await textOf("a.odp", file)).toMatchObject({ ending: "complete", text: "Check | Quay 1 May |" });
});

function workbookFile(rows, options) {
  const type = '<Override PartName="/xl/sheet0.xml" ContentType="spreadsheetml.worksheet+xml"/>';
  return zip({ ...workbookParts({ A: rows }, options), "[Content_Types].xml": `<Types>${type}</Types>` });
}

test.each([
  ["[$-107041E]d mmmm yyyy;@", 45351, "29 กุมภาพันธ์ 2567"],
  [14, 45323, "1/2/2024 | 01/02/2024 | 1/2/2567"],
  [2, 12.5, "12.50 | 12.5"],
  [9, 0.07, "7% | 0.07"],
])("a cell in the format %s is read as Excel shows it", async (format, value, shown) => {
  const file = workbookFile(row(`<c s="1"><v>${value}</v></c>`), { formats: [format] });
  expect((await textOf("a.xlsx", file)).text).toContain(shown);
});

test("a workbook whose rows are out of order is still read", async () => {
  const rows = row("first").replace("<row", '<row r="5"') + row("second").replace("<row", '<row r="2"');
  expect(await textOf("a.xlsx", workbookFile(rows))).toMatchObject({ text: expect.stringContaining("second") });
});

const hex = (text) => thaiBytes(text).toString("hex").replace(/../g, "\\'$&");

test.each([
  ["its code page", `\\ansicpg874 ${hex("งบ")}`, "งบ"],
  ["a font's character set", `\\ansicpg1252{\\fonttbl{\\f1\\fcharset222 Angsana;}}\\'e9 {\\f1 ${hex("งบ")}}`, "é งบ"],
  ["a Thai font that claims to be Western", `\\ansicpg1252 ${hex("ฐานราก")} 45\\'b0`, "ฐานราก 45°"],
  ["Unicode with stand-ins", "\\uc2\\u3591??\\u3610\\'3f\\'3f a{\\uc0\\u-30000 }b", "งบ a諐b"],
  ["pictures and hidden text", "a{\\pict\\bin2 }}}{\\v no}{\\*\\new no}\\{b\\}", "a{b}"],
])("an RTF is read by %s", async (_, body, text) => {
  expect(await textOf("a.doc", `{\\rtf1${body}}`)).toMatchObject({ ending: "complete", text: `${text} |` });
});

test.each([
  ["Word 95 in Thai", "a.doc", () => oldWord("งานฐานราก \x13PAGE\x147\x15\r"), "งานฐานราก 7 |"],
  ["a docx", "a.doc", () => docx(["Quay"]), "Quay |"],
  ["HTML", "a.xls", () => thaiBytes("<meta charset=tis-620><style>p{}</style><td>ง<b>บ</b><td>1&amp;2"), "งบ | 1&2 |"],
  ["Excel's XML", "a.xls", () => '<?xml version="1.0"?><?mso-application?><Cell>a</Cell><Cell>b</Cell>', "a | b |"],
  ["text", "a.xls", () => "Quay\t7", "Quay 7"],
])("%s is read under the name %s", async (_, name, make, text) => {
  expect(await textOf(name, make())).toMatchObject({ ending: "complete", text });
});

test.each([
  ["a.doc", "password", () => oldWord("Quay", 0x100)],
  ["a.xls", "password", () => xls({ book: [[0x2f, 0]] })],
  ["a.docx", "password", () => compoundFile({ EncryptedPackage: "a" })],
  ["a.ods", "password", () => ods("", { "META-INF/manifest.xml": "<manifest:encryption-data/>" })],
  ["a.ppt", "unsupported", () => compoundFile({ "PowerPoint Document": "a" })],
  ["a.dwg", "unsupported", () => "AC1032\0\0\0\0\0"],
  ["half.doc", "unreadable", () => fixture("office/letter.doc").subarray(0, 3000)],
])("%s ends as %s", async (name, ending, make) => {
  expect(await textOf(name, make())).toMatchObject({ ending, text: "" });
});

test("a PDF's notes are its visible form values and comments, and its attachments are inner files", async () => {
  const notes = [
    "/Widget /FT /Tx /T (name) /V <FEFF0E070E1A>",
    "/Widget /FT /Ch /T (state) /Opt [[(1) (Approved)] [(2) (Rejected)]] /V (1)",
    "/Widget /FT /Tx /T (pin) /Ff 8192 /V (secret)",
    "/Widget /FT /Tx /T (total) /F 2 /V (hidden)",
    "/Widget /FT /Btn /T (box) /V /Yes",
    "/Text /Contents (Check the cover)",
    "/Text /F 32 /Contents (unseen)",
    "/FreeText /DA (/Helv 9 Tf) /Contents (Revise)",
    "/FileAttachment /FS << /F (pinned.txt) /EF << /F 5 0 R >> >>",
  ].map((note) => `<< /Type /Annot /Rect [0 0 50 20] /Subtype ${note} >>`);
  const file = pdf(["page"], "", {
    eachPage: `/Annots [${notes.join(" ")}]`,
    catalog: "/Names << /EmbeddedFiles << /Names [(a) << /F (whole.txt) /EF << /F 5 0 R >> >>] >> >>",
    more: ["<< /Length 4 >>\nstream\nQuay\nendstream"],
  });
  const opened = await getDocumentProxy(new Uint8Array(file), { verbosity: 0 });
  const texts = (await notesOf(await opened.getPage(1))).split(/\s*\|\s*|\n$/).filter(Boolean);
  expect(texts.sort()).toEqual(["Approved", "Check the cover", "Revise", "งบ"]);
  const attached = [];
  for await (const { inner } of attachmentsOf(opened)) attached.push(`${inner.name}: ${inner.bytes}`);
  expect(attached).toEqual(["whole.txt: Quay", "pinned.txt: Quay"]);
  await opened.loadingTask.destroy();
});
