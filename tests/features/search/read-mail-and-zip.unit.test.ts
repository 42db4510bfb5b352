import { expect, test } from "vitest";
import { innerFileAt } from "@/server/features/search/extract/read-file";
import { fixture } from "@/tests/support/made-pdfs";
import { textOf } from "@/tests/support/read-text";
import { compoundFile, docx, packed, pdf, thaiBytes } from "@/tests/support/searchable-files";
import { zip } from "@/tests/support/zip";

const within = ({ parts }, name) =>
  parts
    .filter((part) => part.within === name)
    .map((part) => part.text)
    .join(" ");
const mail = (...lines) => ["MIME-Version: 1.0", ...lines].join("\r\n");
const mixed = (headers, ...parts) =>
  mail(
    ...headers,
    'Content-Type: multipart/mixed; boundary="b"',
    "",
    ...parts.map((part) => `--b\r\n${part}`),
    "--b--",
  );
const encoded = (header, bytes) => `${header}\r\nContent-Transfer-Encoding: base64\r\n\r\n${bytes.toString("base64")}`;

test("a mail gives its subject, people and body, and then its attachments and the mail that it forwards", async () => {
  const file = mixed(
    [
      `Subject: =?TIS-620?B?${thaiBytes("ขออนุมัติ").toString("base64")}?=`,
      "From: Somchai <s@a.example>",
      "To: b@b.example",
    ],
    encoded("Content-Type: text/html; charset=windows-874", thaiBytes("<style>p{}</style><p>ฐาน<b>ราก</b></p>")),
    encoded('Content-Type: application/octet-stream; name="a.docx"', await docx(["Fender"])),
    `Content-Type: message/rfc822\r\n\r\n${mail("Subject: Earlier", "", "Dolphin")}`,
  );
  const read = await textOf("a.eml", file);
  expect(read.ending).toBe("complete");
  expect(read.text).toMatch(/^ขออนุมัติ \| Somchai \| s@a.example \| b@b.example \| ฐานราก \|/);
  expect([within(read, "a.docx"), within(read, "message.eml")]).toEqual(["Fender |", "Earlier |\nDolphin"]);
});

test.each([
  ["no character set", []],
  ["UTF-8", ["Content-Type: text/plain; charset=utf-8"]],
  ["ISO-8859-1", ["Content-Type: text/plain; charset=iso-8859-1"]],
  ["a name that nobody registered", ["Content-Type: text/plain; charset=cp874"]],
])("Thai bytes in a mail that declares %s are read", async (_, headers) => {
  const file = thaiBytes(mail("Subject: ขออนุมัติ", ...headers, "", "งานฐานราก"));
  expect((await textOf("mail", file)).text).toBe("ขออนุมัติ | งานฐานราก");
});

test("an attached picture waits for OCR, and a logo in the body does not", async () => {
  const picture = fixture("preview/corner.png");
  const body = [
    "Content-Type: text/html\r\n\r\n<img src=cid:a>",
    encoded("Content-Type: image/png\r\nContent-ID: <a>", picture),
  ];
  expect((await textOf("a.eml", mixed([], ...body).replace("mixed", "related"))).scans).toEqual([]);
  const file = Buffer.from(mixed([], encoded('Content-Type: image/png; name="scan.png"', picture)));
  expect((await textOf("a.eml", file)).scans).toEqual([{ path: [0], page: 1 }]);
  expect(await innerFileAt({ name: "a.eml", bytes: file }, [0], {})).toEqual({ name: "scan.png", bytes: picture });
});

const wide = (text) => Buffer.from(text, "utf16le");
const RTF = "{\\rtf1\\ansicpg874 \\'a7\\'ba}";

test.each([
  ["Unicode", "1000001F", wide("งบ")],
  ["the sender's code page", "1000001E", thaiBytes("งบ")],
  ["HTML alone", "10130102", thaiBytes('<meta charset="windows-874"><p>งบ')],
  ["RTF alone", "10090102", packed(RTF.length + 12, 0, RTF.length, 0, "MELA", 0, 0, RTF)],
])("an Outlook mail with a body in %s is read with its attachment", async (_, property, body) => {
  const thaiLanguage = packed(0x0003, 0x3ff1, 0, 0, 1054, 0, 0, 0);
  const file = compoundFile({
    "__properties_version1.0": packed(Buffer.alloc(32), thaiLanguage),
    "__substg1.0_0037001F": wide("Approval"),
    [`__substg1.0_${property}`]: body,
    "__recip_version1.0_#00000000/__substg1.0_3001001F": wide("Somchai"),
    "__attach_version1.0_#00000000/__substg1.0_3707001F": wide("a.txt"),
    "__attach_version1.0_#00000000/__substg1.0_37010102": "Fender",
  });
  const read = await textOf("mail", file);
  expect(read).toMatchObject({ ending: "complete", text: expect.stringMatching(/^Approval \| Somchai \| งบ /) });
  expect(within(read, "a.txt")).toBe("Fender");
});

/** Changes an entry's record in the ZIP's directory. */
function changed(file, name, change) {
  change(file.subarray(file.lastIndexOf(name) - 46));
  return file;
}
const lock = (record) => record.writeUInt16LE(1, 8);

test("a ZIP gives each file's name, and the text of those that have a reader", async () => {
  const read = await textOf(
    "a.zip",
    zip({ "a/b.pdf": pdf(["Quay"]), "plan.dwg": "AC1032\0", "__MACOSX/._b.pdf": "\0", "empty.pdf": "" }),
  );
  expect(read.ending).toBe("complete");
  expect(read.parts).toContainEqual({ within: "a/b.pdf", page: 1, text: "Quay" });
  expect(read.text).toContain("plan.dwg");
  expect(read.text).not.toContain("MACOSX");
});

test("Thai names that Windows wrote in its code page are read", async () => {
  const file = changed(await zip({ "abcdefg.txt": "Quay" }), "abcdefg.txt", (record) => {
    record.writeUInt16LE(0, 8);
    thaiBytes("แบบ\\เสา").copy(record, 46);
  });
  expect(within(await textOf("a.zip", file), "แบบ/เสา.txt")).toBe("Quay");
});

test.each([
  ["has a password", "password", "lost", lock],
  ["is damaged", "unreadable", "lost", (record) => record.writeUInt32LE(1, 16)],
  ["is packed in an unknown way", "unreadable", "lost", (record) => record.writeUInt16LE(14, 10)],
  ["outgrows its declared size", "unreadable", "lost ".repeat(1000), (record) => record.writeUInt32LE(10, 24)],
  ["unpacks hugely", "too-large", "lost ".repeat(600_000), () => {}],
])("an entry that %s costs no other", async (_, ending, content, change) => {
  const read = await textOf("a.zip", changed(await zip({ "bad.txt": content, "good.txt": "Quay" }), "bad.txt", change));
  expect(read).toMatchObject({ ending, text: expect.stringContaining("bad.txt") });
  expect([within(read, "bad.txt"), within(read, "good.txt")]).toEqual(["", "Quay"]);
});

test("a ZIP whose every entry has a password says so", async () => {
  const file = changed(await zip({ "a.txt": "Quay" }), "a.txt", lock);
  expect(await textOf("a.zip", file)).toMatchObject({ ending: "password", text: "" });
});

test("files inside files are bounded in depth and in their size together", async () => {
  const nested = async (depth) => zip(depth > 1 ? { "a.zip": await nested(depth - 1) } : { "a.txt": "Quay" });
  expect(within(await textOf("a.zip", nested(3)), "a.txt")).toBe("Quay");
  const deep = await textOf("a.zip", nested(4));
  expect([deep.ending, within(deep, "a.txt")]).toEqual(["too-large", ""]);
  const large = await textOf("a.zip", zip({ "a.txt": "Quay", "b.txt": "Pier" }), { unpackedBytes: 6 });
  expect([large.ending, within(large, "a.txt"), within(large, "b.txt")]).toEqual(["too-large", "Quay", ""]);
});
