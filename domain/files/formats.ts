export const UNKNOWN_TYPE = "application/octet-stream";

/** What the first bytes can show a file to be, with the media type that it has unless its name says more. */
export const contentTypes = {
  pdf: "application/pdf",
  zip: "application/zip",
  /** A ZIP with the parts of an Office or OpenDocument file. */
  package: "application/zip",
  /** The container of old Office files, of new ones with a password, and of Outlook's messages. */
  compound: "application/x-cfb",
  /** Excel's records without that container, as some report generators still write them. */
  biff: "application/vnd.ms-excel",
  rtf: "application/rtf",
  dwg: "image/vnd.dwg",
  dxf: "image/vnd.dxf",
  ifc: "application/x-step",
  png: "image/png",
  jpeg: "image/jpeg",
  gif: "image/gif",
  webp: "image/webp",
  bmp: "image/bmp",
  tiff: "image/tiff",
  avif: "image/avif",
  heic: "image/heic",
  jp2: "image/jp2",
  mail: "message/rfc822",
  svg: "image/svg+xml",
  html: "text/html",
  xml: "application/xml",
  text: "text/plain",
  empty: UNKNOWN_TYPE,
  archive: UNKNOWN_TYPE,
  program: UNKNOWN_TYPE,
  unknown: UNKNOWN_TYPE,
} as const;

export type Content = keyof typeof contentTypes;

/** What the usual reader of an extension opens, and the media type that each then has. */
export type Readable = Partial<Record<Content, string>>;

const as = (...contents: Content[]): Readable =>
  Object.fromEntries(contents.map((content) => [content, contentTypes[content]]));
const each = (extensions: string, readable: Readable): Record<string, Readable> =>
  Object.fromEntries(extensions.split(" ").map((extension) => [extension, readable]));
const text = (mediaType: string): Readable => ({ text: mediaType, empty: mediaType });
/** With a password, such a file is a compound one. */
const zipped = (mediaType: string): Readable => ({ package: mediaType, compound: mediaType });

const OOXML = "application/vnd.openxmlformats-officedocument";
const ODF = "application/vnd.oasis.opendocument";
const word = zipped(`${OOXML}.wordprocessingml.document`);
const excel = zipped(`${OOXML}.spreadsheetml.sheet`);
const slides = zipped(`${OOXML}.presentationml.presentation`);
/** What other programs export under Office's old extensions, and Office opens. */
const exported = as("html", "xml", "text");

export const formatGroups = {
  pdf: each("pdf", as("pdf")),
  office: {
    ...each("doc dot rtf", { ...word, ...exported, ...as("rtf"), compound: "application/msword" }),
    ...each("docx docm dotx", { ...word, ...as("rtf") }),
    ...each("xls xlt", { ...excel, ...exported, ...as("biff"), compound: contentTypes.biff }),
    ...each("xlsx xlsm xltx", excel),
    xlsb: zipped("application/vnd.ms-excel.sheet.binary.macroenabled.12"),
    ...each("ppt pps", { ...slides, compound: "application/vnd.ms-powerpoint" }),
    ...each("pptx pptm ppsx potx", slides),
    vsd: { compound: "application/vnd.visio" },
    vsdx: zipped("application/vnd.ms-visio.drawing"),
    mpp: { compound: "application/vnd.ms-project" },
    odt: { package: `${ODF}.text` },
    ods: { package: `${ODF}.spreadsheet` },
    odp: { package: `${ODF}.presentation` },
  },
  dwg: each("dwg dwt", as("dwg", "dxf")),
  dxf: each("dxf", as("dxf", "dwg")),
  ifc: { ifc: as("ifc"), ifcxml: as("xml"), ifczip: as("zip") },
  image: each(
    "png jpg jpeg jfif gif webp bmp tif tiff avif heic heif jp2",
    as("png", "jpeg", "gif", "webp", "bmp", "tiff", "avif", "heic", "jp2"),
  ),
  zip: each("zip", as("zip")),
  text: {
    ...each("txt log md", text("text/plain")),
    csv: text("text/csv"),
    tsv: text("text/tab-separated-values"),
    json: text("application/json"),
    xml: text("application/xml"),
  },
  mail: each("eml msg", { ...as("mail"), compound: "application/vnd.ms-outlook" }),
} satisfies Record<string, Record<string, Readable>>;

export const formats: ReadonlyMap<string, Readable> = new Map(
  Object.values(formatGroups).flatMap((group) => Object.entries<Readable>(group)),
);

/** How much of a file's beginning decides its type. */
export const HEAD_BYTES = 65_536;
