// In this order: the viewer's components take the library from a global, which the library sets.
import { AnnotationEditorType, AnnotationMode, type PDFDocumentProxy } from "pdfjs-dist/legacy/build/pdf.mjs";
import {
  EventBus,
  GenericL10n,
  PDFFindController,
  PDFLinkService,
  type PDFPageView,
  PDFViewer,
} from "pdfjs-dist/legacy/web/pdf_viewer.mjs";
import { findText, type Match } from "../frame/find-text";
import { type Point, watchZoomGestures, zoomAround } from "../frame/zoom";
import { Unshowable } from "../viewer";

const FIT = "page-width";
/** During a pinch the old picture is stretched. This long after it, the page is drawn anew. */
const REDRAW_MS = 250;
/** Past this, pdf.js draws the page coarsely, and the part in sight sharp. Safari on a phone has little to spare. */
const MAX_CANVAS_PIXELS = 2 ** 23;

class Finder extends PDFFindController {
  /** pdf.js's own ignores tone marks, and knows neither their shifted forms nor a split ำ. */
  override match(query: string | string[], pageContent: string): Match[] {
    return findText(pageContent, [query].flat());
  }

  /** pdf.js would scroll the page around the viewer too, and so far that the next page became the current one. */
  override scrollMatchIntoView(match: Parameters<PDFFindController["scrollMatchIntoView"]>[0]): void {
    const { scrollX, scrollY } = window;
    const isDue = this._scrollMatches;
    super.scrollMatchIntoView(match);
    if (!isDue || this._scrollMatches) return;
    window.scrollTo(scrollX, scrollY);
    const page = match.element.closest<HTMLElement>(".page");
    const area = page?.offsetParent;
    if (!page || !area) return;
    const centred = match.element.getBoundingClientRect().y - page.getBoundingClientRect().y - area.clientHeight / 2;
    area.scrollTop = page.offsetTop + Math.max(Math.min(centred, page.offsetHeight - area.clientHeight), 0);
  }
}

/**
 * Stamps and mark-ups must be seen, and links and forms must do nothing. The viewer has one setting for both, so it is
 * told that there are no annotations, and each page paints its own.
 */
function paintAnnotations(pdf: PDFDocumentProxy, onDamaged: (page: number) => void): void {
  pdf.getPage = async (number) => {
    const page = await Object.getPrototypeOf(pdf)
      .getPage.call(pdf, number)
      .catch((error: Error) => {
        onDamaged(number);
        throw error;
      });
    const { render } = Object.getPrototypeOf(page);
    page.render = (options: object) => render.call(page, { ...options, annotationMode: AnnotationMode.ENABLE });
    return page;
  };
}

export function zoomPdf(viewer: PDFViewer, scale: number | undefined, point?: Point): void {
  const under = point && document.elementFromPoint(point.x, point.y)?.closest(".page");
  const sheet = under ?? viewer.getPageView(viewer.currentPageNumber - 1).div;
  if (!scale) viewer.currentScaleValue = FIT;
  else
    zoomAround(viewer.container, sheet, point, () => {
      if (point) viewer.updateScale({ scaleFactor: scale / viewer.currentScale, drawingDelay: REDRAW_MS });
      else viewer.currentScale = scale;
    });
  viewer.update();
}

interface Mounting {
  container: HTMLDivElement;
  pdf: PDFDocumentProxy;
  page: number;
  words: { page(number: number): string; damaged: string };
  signal: AbortSignal;
}

/** pdf.js's viewer, fitted to the width and open at `page`. */
export async function mountViewer({ container, pdf, page, words, signal }: Mounting): Promise<PDFViewer> {
  const eventBus = new EventBus();
  const linkService = new PDFLinkService({ eventBus });
  const options = {
    container,
    eventBus,
    linkService,
    findController: new Finder({ eventBus, linkService }),
    // One that is passed in leaves the pages' labels to us.
    l10n: new GenericL10n(undefined),
    annotationMode: AnnotationMode.DISABLE,
    annotationEditorMode: AnnotationEditorType.DISABLE,
    enableAutoLinking: false,
    removePageBorders: true,
    maxCanvasPixels: MAX_CANVAS_PIXELS,
    abortSignal: signal,
  };
  const viewer = new PDFViewer(options);
  const viewOf = (number: number): PDFPageView | undefined => viewer.getPageView(number - 1);
  const markDamaged = (number: number): void => viewOf(number)?.div.setAttribute("data-damaged", words.damaged);
  paintAnnotations(pdf, markDamaged);
  eventBus.on(
    "pagerendered",
    (drawn: { pageNumber: number; error?: Error }) => drawn.error && markDamaged(drawn.pageNumber),
  );
  signal.addEventListener("abort", () => viewer.setDocument(null as never));

  // Until a page is read, it is taken to be the size of the first.
  const opening = await pdf.getPage(page).catch(() => undefined);
  signal.throwIfAborted();
  linkService.setViewer(viewer);
  linkService.setDocument(pdf);
  await new Promise<void>((resolve, reject) => {
    eventBus.on("pagesinit", () => {
      for (let number = 1; number <= pdf.numPages; number++)
        viewOf(number)?.div.setAttribute("aria-label", words.page(number));
      if (opening && page > 1) viewOf(page)?.setPdfPage(opening);
      viewer.currentPageNumber = page;
      viewer.currentScaleValue = FIT;
      resolve();
    });
    viewer.setDocument(pdf);
    viewer.pagesPromise?.catch(() => reject(new Unshowable("damaged")));
  });
  signal.throwIfAborted();

  const resizing = new ResizeObserver(() => {
    if (viewer.currentScaleValue === FIT && container.clientWidth > 0) viewer.currentScaleValue = FIT;
    viewer.update();
  });
  resizing.observe(container);
  signal.addEventListener("abort", () => resizing.disconnect());
  watchZoomGestures(container, { scale: () => viewer.currentScale, to: (...to) => zoomPdf(viewer, ...to) }, signal);
  return viewer;
}
