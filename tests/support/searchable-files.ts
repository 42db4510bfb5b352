import { constants, deflateRawSync } from "node:zlib";
import CFB from "cfb";
import iconv from "iconv-lite";
import { zip } from "./tables";

const TEXT_PAGE = (text) => ({ stream: Buffer.from(`BT /F1 12 Tf 20 700 Td (${text}) Tj ET`) });

/** A page whose content unpacks to this many times 16 MiB of spaces. */
export function swellingPage(times) {
  const block = deflateRawSync(Buffer.alloc(2 ** 24, " "), { finishFlush: constants.Z_FULL_FLUSH });
  const stream = Buffer.concat([Buffer.from("789c", "hex"), ...Array(times).fill(block), deflateRawSync("")]);
  return { stream, filter: "/Filter /FlateDecode" };
}

/** A PDF with a page for each text. The others are added to its trailer, its catalogue and each page. */
export function pdf(pages, trailer = "", { catalog = "", eachPage = "", more = [] } = {}) {
  const font = "<< /Font << /F1 << /Type /Font /Subtype /Type1 /BaseFont /Helvetica >> >> >>";
  const objects = [
    `<< /Type /Catalog /Pages 2 0 R ${catalog}>>`,
    `<< /Type /Pages /Count ${pages.length} /Kids [${pages.map((_, n) => `${3 + 2 * n} 0 R`).join(" ")}] >>`,
    ...pages.flatMap((page, n) => {
      const { stream, filter = "" } = typeof page === "string" ? TEXT_PAGE(page) : page;
      return [
        `<< /Type /Page /Parent 2 0 R /MediaBox [0 0 595 842] /Resources ${font} /Contents ${4 + 2 * n} 0 R ${eachPage}>>`,
        `<< /Length ${stream.length} ${filter} >>\nstream\n${stream.toString("latin1")}\nendstream`,
      ];
    }),
    ...more,
  ];
  let body = "%PDF-1.4\n";
  let table = `xref\n0 ${objects.length + 1}\n0000000000 65535 f \n`;
  for (const [index, object] of objects.entries()) {
    table += `${String(body.length).padStart(10, "0")} 00000 n \n`;
    body += `${index + 1} 0 obj\n${object}\nendobj\n`;
  }
  const end = `trailer\n<< /Size ${objects.length + 1} /Root 1 0 R ${trailer} >>\nstartxref\n${body.length}\n%%EOF\n`;
  return Buffer.from(body + table + end, "latin1");
}

/** Its check value is not that of the empty password, so a reader asks for one. */
export function lockedPdf() {
  const [id, value] = [`<${"ab".repeat(16)}>`, `<${"cd".repeat(32)}>`];
  return pdf(["locked"], `/ID [${id} ${id}] /Encrypt << /Filter /Standard /V 1 /R 2 /P -4 /O ${value} /U ${value} >>`);
}

/** Each part is `[content type's ending, XML]`. */
export function officeFile(parts, options) {
  const types = Object.entries(parts).map(
    ([path, [type]]) =>
      `<Override PartName="/${path}" ContentType="application/vnd.openxmlformats-officedocument.${type}+xml"/>`,
  );
  const contents = Object.entries(parts).map(([path, [, xml]]) => [path, xml]);
  return zip({ "[Content_Types].xml": `<Types>${types.join("")}</Types>`, ...Object.fromEntries(contents) }, options);
}

/** Each paragraph is a list of runs. */
export function docx(...paragraphs) {
  const xml = paragraphs.map((runs) => `<w:p>${runs.map((run) => `<w:r><w:t>${run}</w:t></w:r>`).join("")}</w:p>`);
  const document = `<w:document><w:body>${xml.join("")}</w:body></w:document>`;
  return officeFile({ "word/document.xml": ["wordprocessingml.document.main", document] });
}

export const thaiBytes = (text) => iconv.encode(text, "cp874");

/** The container of doc, xls and msg, with these streams by path. */
export function compoundFile(streams) {
  const file = CFB.utils.cfb_new();
  for (const [path, bytes] of Object.entries(streams)) CFB.utils.cfb_add(file, `/${path}`, Buffer.from(bytes));
  return Buffer.from(CFB.write(file, { type: "buffer" }));
}

/** Numbers of 16 bits, and bytes as they are. */
export const packed = (...fields) =>
  Buffer.concat(fields.map((field) => Buffer.from(typeof field === "number" ? [field & 255, field >> 8] : field)));

/** One sheet, named A. Each record is `[type, ...fields]`. */
export function xls({ version = 0x600, book = [], sheet = [] }) {
  const section = (records) =>
    Buffer.concat(
      [[0x809, version], ...records, [0x0a]].map(([type, ...fields]) =>
        packed(type, packed(...fields).length, ...fields),
      ),
    );
  const globals = (start) => section([...book, [0x85, start, 0, 0, version === 0x600 ? [1, 0, 65] : [1, 65]]]);
  return compoundFile({ Workbook: Buffer.concat([globals(globals(0).length), section(sheet)]) });
}

/** `tables` is the XML of its sheets. */
export function ods(tables, parts = {}) {
  const content = `<office:document-content><office:spreadsheet>${tables}</office:spreadsheet></office:document-content>`;
  return zip({ mimetype: "application/vnd.oasis.opendocument.spreadsheet", "content.xml": content, ...parts });
}
