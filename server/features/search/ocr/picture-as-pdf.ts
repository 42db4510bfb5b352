export interface Picture {
  columns: number;
  rows: number;
  /** How a PDF's image dictionary describes `data`. */
  encoding: string;
  data: Uint8Array;
  /** In points, before it is turned. */
  width: number;
  height: number;
  /** As in EXIF and TIFF, from 1 to 8. */
  orientation: number;
}

/** For each orientation, the matrix that sets a square of one unit upright. */
const UPRIGHT = [
  "1 0 0 1 0 0",
  "-1 0 0 1 1 0",
  "-1 0 0 -1 1 1",
  "1 0 0 -1 0 1",
  "0 -1 -1 0 1 1",
  "0 -1 1 0 0 1",
  "0 1 1 0 0 0",
  "0 1 -1 0 1 0",
];

/** A PDF of one page, so that PDFium decodes, turns and scales a picture as it does any scan. */
export function pictureAsPdf({ columns, rows, encoding, data, orientation, ...size }: Picture): Buffer {
  const sides = [size.width, size.height].map((side) => Math.ceil(side));
  const [width, height] = orientation >= 5 && orientation <= 8 ? sides.reverse() : sides;
  const drawing = `${width} 0 0 ${height} 0 0 cm ${UPRIGHT[orientation - 1] ?? UPRIGHT[0]} cm /I Do`;
  const objects = [
    "<< /Type /Catalog /Pages 2 0 R >>",
    "<< /Type /Pages /Count 1 /Kids [3 0 R] >>",
    `<< /Type /Page /Parent 2 0 R /MediaBox [0 0 ${width} ${height}] /Contents 4 0 R /Resources << /XObject << /I 5 0 R >> >> >>`,
    `<< /Length ${drawing.length} >>\nstream\n${drawing}\nendstream`,
    `<< /Subtype /Image /Width ${columns} /Height ${rows} ${encoding} /Length ${data.length} >>\nstream\n`,
  ];
  let head = "%PDF-1.7";
  let table = `xref\n0 ${objects.length + 1}\n0000000000 65535 f \n`;
  for (const [index, object] of objects.entries()) {
    head += index > 0 ? "\nendobj\n" : "\n";
    table += `${String(head.length).padStart(10, "0")} 00000 n \n`;
    head += `${index + 1} 0 obj\n${object}`;
  }
  const close = "\nendstream\nendobj\n";
  const trailer = `trailer\n<< /Size ${objects.length + 1} /Root 1 0 R >>\nstartxref\n${head.length + data.length + close.length}\n%%EOF\n`;
  return Buffer.concat([Buffer.from(head), data, Buffer.from(close + table + trailer)]);
}
