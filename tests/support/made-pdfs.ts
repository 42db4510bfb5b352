import { readFileSync } from "node:fs";
import { join } from "node:path";

export const fixture = (path) => readFileSync(join(import.meta.dirname, "../fixtures", path));

const stream = (entries, bytes) =>
  `<< ${entries} /Length ${bytes.length} >>\nstream\n${bytes.toString("latin1")}\nendstream`;

/**
 * Each page has `text`, an `image` as [entries, bytes], or operators to `draw`. It may also have a `padding` that is
 * never shown, and a `stamp`: operators for an annotation over the whole page, which is a link to `link` too.
 */
export function makePdf(pages, size = "200 200") {
  const objects = ["<< /Type /Catalog /Pages 2 0 R >>", ""];
  const add = (object) => `${objects.push(object)} 0 R`;
  const drawn = pages.map(({ text = "", image, draw = "", padding = 0, stamp, link }) => ({
    annotations: stamp
      ? [
          `/Stamp /F 28 /AP << /N ${add(stream(`/Subtype /Form /BBox [0 0 ${size}]`, stamp))} >>`,
          `/Link /Border [0 0 0] /A << /S /URI /URI (${link}) >>`,
        ].map((entries) => add(`<< /Type /Annot /Rect [0 0 ${size}] /Subtype ${entries} >>`))
      : [],
    picture: image
      ? `/XObject << /I ${add(stream(`/Subtype /Image /Width 200 /Height 200 ${image[0]}`, image[1]))} >>`
      : "",
    contents: add(
      stream(
        "",
        `${image ? "200 0 0 200 0 0 cm /I Do" : `BT /F 18 Tf 20 160 Td (${text}) Tj ET ${draw}`}${" ".repeat(padding)}`,
      ),
    ),
  }));
  const font = "/Font << /F << /Type /Font /Subtype /Type1 /BaseFont /Helvetica >> >>";
  const kids = drawn.map(({ picture, contents, annotations }) =>
    add(
      `<< /Type /Page /Parent 2 0 R /MediaBox [0 0 ${size}] /Annots [${annotations.join(" ")}] /Contents ${contents} /Resources << ${font} ${picture} >> >>`,
    ),
  );
  objects[1] = `<< /Type /Pages /Count ${kids.length} /Kids [${kids.join(" ")}] >>`;
  let file = "%PDF-1.7\n";
  let table = `xref\n0 ${objects.length + 1}\n0000000000 65535 f \n`;
  for (const [index, object] of objects.entries()) {
    table += `${String(file.length).padStart(10, "0")} 00000 n \n`;
    file += `${index + 1} 0 obj\n${object}\nendobj\n`;
  }
  const trailer = `trailer\n<< /Size ${objects.length + 1} /Root 1 0 R >>\nstartxref\n${file.length}\n%%EOF\n`;
  return Buffer.from(file + table + trailer, "latin1");
}

/** A JBIG2 page of one region, which holds fax data. */
function jbig2(fax) {
  const word = (number) => number.toString(16).padStart(8, "0");
  const segment = (number, type, hex) => `${word(number)}${type}0001${word(hex.length / 2)}${hex}`;
  const area = [200, 200, 0, 0].map(word).join("");
  return Buffer.from(segment(0, "30", `${area}000000`) + segment(1, "26", `${area}0001${fax.toString("hex")}`), "hex");
}

/** The same picture, white with a black upper left quarter, as scanners compress it. */
export function scannedPdfs() {
  const fax = fixture("preview/corner.g4");
  const grey = (bits, filter) => `/ColorSpace /DeviceGray /BitsPerComponent ${bits} /Filter /${filter}`;
  return Object.entries({
    jpeg: [grey(8, "DCTDecode"), fixture("preview/corner.jpg")],
    jpeg2000: [grey(8, "JPXDecode"), fixture("preview/corner.jp2")],
    jbig2: [grey(1, "JBIG2Decode"), jbig2(fax)],
    fax: [`${grey(1, "CCITTFaxDecode")} /DecodeParms << /K -1 /Columns 200 /Rows 200 >>`, fax],
  }).map(([name, image]) => ({ name: `${name}.pdf`, bytes: makePdf([{ image }]) }));
}

/** Three A1 sheets of an invented pile layout. Revision B moves a pile, adds two, and has a fourth sheet. */
export function drawing(revision) {
  const write = (words, x, y, size = 30) => `BT /F ${size} Tf ${x} ${y} Td (${words}) Tj ET`;
  const piles = [0, 1, 2, 3, 4, 5].flatMap((column) => [0, 1, 2].map((row) => [300 + column * 300, 620 + row * 360]));
  if (revision === "B") piles.splice(7, 1, [1020, 980], [2100, 620], [2100, 980]);
  const sheet = (number) => ({
    draw: [
      "5 w 50 50 2284 1584 re S 1500 50 834 300 re S 1.5 w [24 10] 0 d",
      ...[0, 1, 2, 3, 4, 5].map(
        (at) => `${300 + at * 300} 480 m ${300 + at * 300} 1480 l S ${write(at + 1, 290 + at * 300, 1510, 44)}`,
      ),
      ...[0, 1, 2].map(
        (at) => `170 ${620 + at * 360} m 2200 ${620 + at * 360} l S ${write("CBA"[at], 110, 605 + at * 360, 44)}`,
      ),
      "[] 0 d 6 w",
      ...piles.map(([x, y]) => `${x - 50} ${y - 50} 100 100 re S ${x - 22} ${y - 22} 44 44 re f`),
      write(`Pile layout, zone ${number}`, 1540, 250, 64),
      write("C1-DWG-ST-0201", 1540, 170, 44),
      write(`Revision ${revision}`, 1540, 95, 44),
      write("Bored piles, 600 mm. Cut-off level +2.50.", 110, 120, 40),
    ].join("\n"),
  });
  return makePdf((revision === "B" ? [1, 2, 3, 4] : [1, 2, 3]).map(sheet), "2384 1684");
}
