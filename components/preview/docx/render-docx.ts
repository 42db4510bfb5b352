import { defaultOptions, type Options, parseAsync, renderDocument } from "docx-preview";
import { Unshowable } from "../viewer";
import { checkUnpackedSize } from "./check-unpacked-size";

export interface RenderedDocx {
  /** Only for a sandboxed frame. */
  markup: string;
  /** Of the widest page with its margin, in CSS pixels. */
  width: number;
}

/** On top of the app's own policy, which the frame inherits: nothing is loaded, not even from Bollard. */
const POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'";
const MARGIN = 8;
const A4_POINTS = 595;
const STYLE = `html { background: #e9edef; color: black; text-size-adjust: none } body { margin: 0 }
  body > .docx-wrapper { background: none; padding: ${MARGIN}px; min-width: fit-content }
  body > .docx-wrapper > section.docx { margin-bottom: ${MARGIN}px; box-shadow: 0 1px 3px #0004 }`;

const ELEMENTS = new Set(
  `style div section article header footer p span a br wbr sub sup ins del ol li img table colgroup col tr td
  svg g rect ellipse line image foreignObject
  math mrow mi mn mo ms mfrac mroot msqrt msub msup msubsup munder mover munderover menclose mtable mtr mtd`.split(
    /\s+/,
  ),
);
const ATTRIBUTES = new Set(
  "class style lang colspan rowspan width height x y x1 y1 x2 y2 cx cy rx ry fill stroke stroke-width".split(" "),
);

/** Leaves text, layout and embedded pictures. A sandbox would still let a link be followed. */
function keepOnlyLooks(root: Element): void {
  for (const element of root.querySelectorAll("*")) {
    const kind = element.localName;
    if (!ELEMENTS.has(kind)) element.remove();
    for (const { name, value } of [...element.attributes]) {
      const isPicture = name === (kind === "image" ? "href" : "src") && value.startsWith("data:");
      if (!isPicture && !ATTRIBUTES.has(name)) element.removeAttribute(name);
    }
    // A style is written out unescaped, so a font's name could otherwise close it.
    if (kind === "style") element.textContent = element.textContent.replaceAll("<", "\\3c ");
  }
}

async function render(bytes: ArrayBuffer): Promise<RenderedDocx> {
  await checkUnpackedSize(bytes);
  // A document without a window loads nothing and runs nothing.
  const page = document.implementation.createHTMLDocument();
  const options: Partial<Options> = {
    h: (element) => page.adoptNode(defaultOptions.h(element)),
    useBase64URL: true,
    ignoreFonts: true,
    // Those are HTML pages inside the file.
    renderAltChunks: false,
    renderChanges: true,
  };
  page.body.append(...(await renderDocument(await parseAsync(bytes, options), options)));
  keepOnlyLooks(page.body);
  page.head.append(
    Object.assign(page.createElement("meta"), { httpEquiv: "Content-Security-Policy", content: POLICY }),
    Object.assign(page.createElement("style"), { textContent: STYLE }),
  );
  const points = [...page.querySelectorAll("section")].map(({ style }) => Number.parseFloat(style.width) || A4_POINTS);
  return {
    markup: `<!doctype html>${page.documentElement.outerHTML}`,
    width: (Math.min(Math.max(...points, 200), 2400) * 96) / 72 + 2 * MARGIN,
  };
}

export async function renderDocx(bytes: ArrayBuffer): Promise<RenderedDocx> {
  // With a password, Word writes a compound file in the place of a ZIP.
  if (new Uint8Array(bytes)[0] === 0xd0) throw new Unshowable("password");
  return render(bytes).catch((error: Error) => {
    throw error instanceof Unshowable ? error : new Unshowable("damaged");
  });
}
