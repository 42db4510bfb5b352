import { buffer } from "node:stream/consumers";
import { ZipFile } from "yazl";

/** One A4 page in Helvetica, which every reader has, and so in ASCII only. The first line is the heading. */
export function pdfFile(lines: readonly string[]): Buffer {
  const shown = lines.map(
    (line, index) => `/F1 ${index === 0 ? 16 : 11} Tf (${line.replace(/[\\()]/g, "\\$&")}) Tj T*`,
  );
  const content = `36 36 523 770 re S\nBT 24 TL 60 760 Td\n${shown.join("\n")}\nET`;
  const objects = [
    "<< /Type /Catalog /Pages 2 0 R >>",
    "<< /Type /Pages /Kids [3 0 R] /Count 1 >>",
    "<< /Type /Page /Parent 2 0 R /MediaBox [0 0 595 842] /Contents 4 0 R /Resources << /Font << /F1 5 0 R >> >> >>",
    `<< /Length ${content.length} >>\nstream\n${content}\nendstream`,
    "<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica /Encoding /WinAnsiEncoding >>",
  ];
  let body = "%PDF-1.4\n";
  let table = `xref\n0 ${objects.length + 1}\n0000000000 65535 f \n`;
  for (const [index, object] of objects.entries()) {
    table += `${String(body.length).padStart(10, "0")} 00000 n \n`;
    body += `${index + 1} 0 obj\n${object}\nendobj\n`;
  }
  const trailer = `trailer\n<< /Size ${objects.length + 1} /Root 1 0 R >>\nstartxref\n${body.length}\n%%EOF\n`;
  return Buffer.from(body + table + trailer, "latin1");
}

const SCHEMAS = "http://schemas.openxmlformats.org";

function docxFile(lines: readonly string[]): Promise<Buffer> {
  const paragraphs = lines.map(
    (line) => `<w:p><w:r><w:t>${line.replaceAll("&", "&amp;").replaceAll("<", "&lt;")}</w:t></w:r></w:p>`,
  );
  const parts = {
    "[Content_Types].xml": `<Types xmlns="${SCHEMAS}/package/2006/content-types"><Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/><Override PartName="/word/document.xml" ContentType="application/vnd.openxmlformats-officedocument.wordprocessingml.document.main+xml"/></Types>`,
    "_rels/.rels": `<Relationships xmlns="${SCHEMAS}/package/2006/relationships"><Relationship Id="rId1" Type="${SCHEMAS}/officeDocument/2006/relationships/officeDocument" Target="word/document.xml"/></Relationships>`,
    "word/document.xml": `<w:document xmlns:w="${SCHEMAS}/wordprocessingml/2006/main"><w:body>${paragraphs.join("")}</w:body></w:document>`,
  };
  const zip = new ZipFile();
  for (const [name, xml] of Object.entries(parts))
    zip.addBuffer(Buffer.from(`<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n${xml}`), name);
  zip.end();
  return buffer(zip.outputStream);
}

/** A drawing of text alone. DXF alternates lines of group codes and values. */
function dxfFile(lines: readonly string[]): Buffer {
  const texts = lines.flatMap((line, index) => [0, "TEXT", 8, "0", 10, 0, 20, -5 * index, 40, 2.5, 1, line]);
  const header = [0, "SECTION", 2, "HEADER", 9, "$ACADVER", 1, "AC1009", 0, "ENDSEC"];
  return Buffer.from(`${[...header, 0, "SECTION", 2, "ENTITIES", ...texts, 0, "ENDSEC", 0, "EOF"].join("\r\n")}\r\n`);
}

export const sampleFiles = {
  pdf: pdfFile,
  docx: docxFile,
  dxf: dxfFile,
  txt: (lines: readonly string[]): Buffer => Buffer.from(`${lines.join("\n")}\n`),
};
