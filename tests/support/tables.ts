import { readTable } from "@/server/platform/tables/read-table";
import { zip } from "./zip";

const columns = {
  number: { headers: ["Doc No", "เอกสารเลขที่"], required: true },
  title: { headers: ["Title", "เรื่อง"], required: true },
  date: { headers: ["Date", "วันที่ออก"], date: true },
};

/** Reads a small register of numbers, titles and dates. */
export function read(file, options = {}) {
  return readTable(Buffer.from(file), columns, { locale: "en", maxRows: 1000, ...options });
}

export function column(table, key) {
  return table.rows.map((row) => row.cells[key]);
}

export { zip };

/** A string is a cell's text, unless it is the XML of a cell. */
export function row(...cells) {
  const xml = cells.map((cell) => (cell.startsWith("<c") ? cell : `<c t="inlineStr"><is><t>${cell}</t></is></c>`));
  return `<row>${xml.join("")}</row>`;
}

export const HEADER = row("Doc No", "Title", "Date");

/** The parts of a workbook. A sheet is the XML of its rows, or `{ rows, state, after }`. Style n has the nth format. */
export function workbookParts(sheets, { strings = "", formats = [], properties = "" } = {}) {
  const list = Object.entries(sheets).map(([name, sheet]) => ({ name, ...(sheet.rows ? sheet : { rows: sheet }) }));
  const link = (id, kind, target) =>
    `<Relationship Id="${id}" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/${kind}" Target="${target}"/>`;
  const names = list.map(({ name, state = "visible" }, n) => `<sheet name="${name}" state="${state}" r:id="s${n}"/>`);
  const links = list.map((_, n) => link(`s${n}`, "worksheet", `sheet${n}.xml`));
  links.push(link("a", "styles", "styles.xml"), link("b", "sharedStrings", "strings.xml"));
  const custom = formats.map((code, n) => `<numFmt numFmtId="${164 + n}" formatCode='${code}'/>`);
  const styles = formats.map((code, n) => `<xf numFmtId="${typeof code === "number" ? code : 164 + n}"/>`);
  return {
    "_rels/.rels": `<Relationships>${link("w", "officeDocument", "xl/workbook.xml")}</Relationships>`,
    "xl/workbook.xml": `<x:workbook><x:workbookPr ${properties}/><sheets>${names.join("")}</sheets></x:workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${links.join("")}</Relationships>`,
    "xl/styles.xml": `<styleSheet><numFmts>${custom.join("")}</numFmts><cellXfs><xf numFmtId="0"/>${styles.join("")}</cellXfs></styleSheet>`,
    "xl/strings.xml": `<sst>${strings}</sst>`,
    ...Object.fromEntries(
      list.map(({ rows, after = "" }, n) => [
        `xl/sheet${n}.xml`,
        `<worksheet><dimension ref="A1:XFD1048576"/><sheetData>${rows}</sheetData>${after}</worksheet>`,
      ]),
    ),
  };
}

export function workbook(sheets, options) {
  return zip(workbookParts(sheets, options));
}
