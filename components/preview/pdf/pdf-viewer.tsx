import { useTranslations } from "next-intl";
import type { PDFDocumentProxy } from "pdfjs-dist/legacy/build/pdf.mjs";
import { type ReactNode, useCallback, useEffect, useRef, useState } from "react";
import { Loading } from "@/components/ui/table";
import { Frame } from "../frame/frame";
import { within } from "../frame/pager";
import { ScrollArea } from "../frame/scroll-area";
import { thumbnailOf } from "../sheets/sheet";
import { useOpened } from "../use-opened";
import type { ViewerProps } from "../viewer";
import { mountViewer, zoomPdf } from "./mount-viewer";
import { openPdf } from "./open-pdf";
import { pdfSheets } from "./pdf-sheets";
import { usePdfFinding } from "./use-pdf-finding";
import "./pdf-viewer.css";

function Pages({ pdf, file, address, onObstacle }: ViewerProps & { pdf: PDFDocumentProxy }): ReactNode {
  const t = useTranslations("preview");
  const area = useRef<HTMLDivElement>(null);
  const count = pdf.numPages;
  const [{ page, scale }, setPlace] = useState({ page: within(address?.page ?? 1, count), scale: 1 });
  const [mount] = useState(() => (signal: AbortSignal) => {
    const words = { page: (number: number) => t("pageOf", { page: number, count }), damaged: t("damagedPage") };
    return mountViewer({ container: area.current as HTMLDivElement, pdf, page, words, signal });
  });
  const { value: viewer } = useOpened(mount, onObstacle);
  const finding = usePdfFinding(viewer, address?.find);
  const drawThumbnail = useCallback(
    (number: number, signal: AbortSignal) => thumbnailOf(pdfSheets(pdf).open, number, signal),
    [pdf],
  );

  useEffect(() => {
    if (!viewer) return;
    const follow = (): void => setPlace({ page: viewer.currentPageNumber, scale: viewer.currentScale });
    for (const event of ["pagechanging", "scalechanging"]) viewer.eventBus.on(event, follow);
    follow();
  }, [viewer]);

  function goTo(next: number): void {
    if (viewer) viewer.currentPageNumber = within(next, count);
  }

  function rotate(): void {
    if (!viewer) return;
    viewer.pagesRotation += 90;
    viewer.currentPageNumber = page;
  }

  return (
    <Frame
      paging={{ page, count, goTo, continuous: true }}
      address={address}
      drawThumbnail={drawThumbnail}
      finding={finding}
      zoom={{ scale, to: (next) => viewer && zoomPdf(viewer, next) }}
      onRotate={rotate}
    >
      <ScrollArea ref={area} name={file.name} className="pdf-area touch-pan-x touch-pan-y">
        <div className="pdfViewer" />
      </ScrollArea>
    </Frame>
  );
}

export default function PdfViewer(props: ViewerProps): ReactNode {
  const {
    file: { id, size },
    onObstacle,
  } = props;
  const open = useCallback((signal: AbortSignal) => openPdf({ id, size }, signal, onObstacle), [id, size, onObstacle]);
  const { value: pdf } = useOpened(open, onObstacle);
  return pdf ? <Pages {...props} pdf={pdf} /> : <Loading />;
}
