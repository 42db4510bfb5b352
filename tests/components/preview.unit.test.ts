import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { findText, phrasesOf } from "@/components/preview/frame/find-text";
import { decodeText } from "@/components/preview/text/decode-text";
import { previewedTypeOf, previewKind } from "@/domain/files/preview-kind";

const found = (text, query) =>
  findText(text, phrasesOf(query)).map(({ index, length }) => text.slice(index, index + length));

test.each([
  ["ก่อสร้าง", "ก\uf70aอสร\uf70bาง"],
  ["ระบายน้ำ", "ระบายน\u0e4d\u0e49า"],
  ["ระบายน้ำ", "ระบาย น\uf70bำ"],
  ["ที่", "ท\u0e48\u0e35"],
  ["แบบ 12", "เเบบ ๑๒"],
  ["cafe rfi-9", "Café  RFI\u20119"],
])("%s is found as a file spells it, and marked exactly", (text, spelling) => {
  expect(found(`(${spelling})`, { text })).toEqual([spelling]);
});

test("another tone mark is another word, and Latin words keep their spaces", () => {
  expect(found("ข่าว ขาว", { text: "ข้าว" })).toEqual([]);
  expect(found("a tower", { text: "at" })).toEqual([]);
  expect(found("anything", { text: "\u0e4d" })).toEqual([]);
});

test("the words of an address are each found, a quoted phrase as one, and none twice", () => {
  const query = { text: 'pile "pile cap" beam', anyWord: true };
  expect(found("beam, pile cap, cap, pile", query)).toEqual(["beam", "pile cap", "pile"]);
});

test.each([
  ["utf-8", true],
  ["utf-8", false],
  ["utf-16le", true],
  ["utf-16le", false],
  ["utf-16be", true],
  ["utf-16be", false],
  ["windows-874", false],
])("Thai text is read from %s (byte-order mark: %s)", (encoding, addBOM) => {
  const text = "Pile 7: ท่อระบายน้ำ";
  expect(decodeText(iconv.encode(text, encoding, { addBOM }))).toBe(text);
});

test("a cut character is left out, a Western file is not taken for Thai, and UTF-32 is not guessed at", () => {
  expect(decodeText(Buffer.from("ท่อ").subarray(0, -1))).toBe("ท่");
  expect(decodeText(iconv.encode("Ø600 at 30°", "windows-1252"))).toBe("Ø600 at 30°");
  expect(decodeText(iconv.encode("Pile", "utf-32le", { addBOM: true }))).toBeUndefined();
});

test("a name suggests a preview only for what has one", () => {
  const kindOf = (name) => previewKind(previewedTypeOf(name) ?? "");
  expect(["a.PDF", "a.jpg", "a.tif", "a.csv", "a.docx"].map(kindOf)).toEqual(["pdf", "image", "tiff", "text", "docx"]);
  for (const name of ["a.svg", "a.html", "a.xls", "a.doc", "a.heic", "a.constructor"])
    expect(previewedTypeOf(name), name).toBeUndefined();
});
