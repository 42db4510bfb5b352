import { fixture } from "./made-pdfs";
import { zip } from "./zip";

/** Group 4 pages, white with a black upper left quarter. Each page is given as the tags that it changes. */
export function faxTiff(pages, { loop = false } = {}) {
  const fax = fixture("preview/corner.g4");
  const start = 8 + fax.length;
  const usual = { 256: 200, 257: 200, 258: 1, 259: 4, 262: 0, 273: 8, 277: 1, 278: 200, 279: fax.length };
  const length = 6 + 12 * Object.keys(usual).length;
  const directories = pages.map((changes, index) => {
    const bytes = Buffer.alloc(length);
    const tags = Object.entries({ ...usual, ...changes });
    bytes.writeUInt16LE(tags.length);
    for (const [place, [tag, value]] of tags.entries()) {
      bytes.writeUInt16LE(Number(tag), 2 + 12 * place);
      bytes.writeUInt16LE(4, 4 + 12 * place);
      bytes.writeUInt32LE(1, 6 + 12 * place);
      bytes.writeUInt32LE(value, 10 + 12 * place);
    }
    const afterLast = loop ? start : 0;
    bytes.writeUInt32LE(index + 1 < pages.length ? start + (index + 1) * length : afterLast, length - 4);
    return bytes;
  });
  return Buffer.concat([Buffer.from([0x49, 0x49, 42, 0, start, 0, 0, 0]), fax, ...directories]);
}

const SCHEMAS = "http://schemas.openxmlformats.org";
const RELATION = `${SCHEMAS}/officeDocument/2006/relationships`;
const NAMESPACES = `xmlns:w="${SCHEMAS}/wordprocessingml/2006/main" xmlns:r="${RELATION}" xmlns:a="${SCHEMAS}/drawingml/2006/main"`;

const escaped = (text) => text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);

function relations(list) {
  const each = list.map(
    ([id, type, target]) =>
      `<Relationship Id="${id}" Type="${RELATION}/${type}" Target="${escaped(target)}"${target.includes(":") ? ' TargetMode="External"' : ""}/>`,
  );
  return `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${each.join("")}</Relationships>`;
}

export const paragraph = (text) => `<w:p><w:r><w:t>${escaped(text)}</w:t></w:r></w:p>`;

/** Each of `related` is [id, type, target]. */
export function wordFile(body, related = [], parts = {}) {
  const a4 =
    '<w:sectPr><w:pgSz w:w="11906" w:h="16838"/><w:pgMar w:top="1440" w:right="1440" w:bottom="1440" w:left="1440"/></w:sectPr>';
  return zip({
    "[Content_Types].xml": `<Types xmlns="${SCHEMAS}/package/2006/content-types"><Default Extension="svg" ContentType="image/svg+xml"/></Types>`,
    "_rels/.rels": relations([["main", "officeDocument", "word/document.xml"]]),
    "word/document.xml": `<w:document ${NAMESPACES}><w:body>${body}${a4}</w:body></w:document>`,
    "word/_rels/document.xml.rels": relations(related),
    ...parts,
  });
}

/** Tries to run a script, and to load or open both addresses, by links, pictures, styles and embedded HTML and SVG. */
export function hostileDocx(outside, inside) {
  const run = "console.log('It ran')";
  const markup = `<script>${run}</script><img src="${outside}" onerror="${run}"><link rel="preconnect" href="${outside}"><meta http-equiv="refresh" content="0;${inside}">`;
  const link = (id) => `<w:p><w:hyperlink r:id="${id}"><w:r><w:t>${id} link</w:t></w:r></w:hyperlink></w:p>`;
  const picture = (id) =>
    `<w:p><w:r><w:drawing><a:inline><a:extent cx="500000" cy="500000"/><a:graphic><a:graphicData><a:pic><a:blipFill><a:blip r:embed="${id}"/></a:blipFill><a:spPr/></a:pic></a:graphicData></a:graphic></a:inline></w:drawing></w:r></w:p>`;
  const css = `red } h1 { display: none } p { background: url(${inside}) } span { background: url(${outside}) } </style>${markup}`;
  const style = `<w:style w:type="paragraph" w:styleId="Bad"><w:rPr><w:color w:val="${escaped(css)}"/></w:rPr></w:style>`;
  return wordFile(
    [
      ...["Script", "Outside", "Inside"].map(link),
      ...["png", "svg", "far"].map(picture),
      paragraph(markup),
      '<w:altChunk r:id="html"/>',
    ].join(""),
    [
      ["Script", "hyperlink", `javascript:${run}`],
      ["Outside", "hyperlink", outside],
      ["Inside", "hyperlink", inside],
      ["png", "image", "corner.png"],
      ["svg", "image", "picture.svg"],
      ["far", "image", outside],
      ["html", "aFChunk", "page.html"],
      ["styles", "styles", "styles.xml"],
    ],
    {
      "word/corner.png": fixture("preview/corner.png"),
      "word/picture.svg": `<svg xmlns="http://www.w3.org/2000/svg"><script>${run}</script><image href="${outside}"/></svg>`,
      "word/page.html": markup,
      "word/styles.xml": `<w:styles ${NAMESPACES}>${style}</w:styles>`,
    },
  );
}
