import { type PDFDocumentProxy, type PDFPageProxy, PixelsPerInch } from "pdfjs-dist/legacy/build/pdf.mjs";
import { type ReactNode, useEffect, useState } from "react";
import { Loading } from "@/components/ui/table";
import { openPdf } from "./open-pdf";
import { PdfPage, UnreadablePage } from "./pdf-page";
import { Stage } from "./stage";
import type { ViewerProps } from "./viewer";

const A4 = { width: 794, height: 1123 };

function Pages({ pdf, name }: { pdf: PDFDocumentProxy; name: string }): ReactNode {
  const [number, setNumber] = useState(1);
  // Null for a page that cannot be read, which need not keep anyone from the others.
  const [page, setPage] = useState<PDFPageProxy | null>();

  useEffect(() => {
    let wanted = true;
    pdf.getPage(number).then(
      (found) => wanted && setPage(found),
      () => wanted && setPage(null),
    );
    return () => {
      wanted = false;
    };
  }, [pdf, number]);

  // Frees its decoded pictures, or paging through a scan would fill a phone's memory.
  useEffect(() => () => void page?.cleanup(), [page]);

  if (page === undefined) return <Loading />;
  const points = PixelsPerInch.PDF_TO_CSS_UNITS;
  const count = pdf.numPages;
  return (
    <Stage
      name={name}
      size={page?.getViewport({ scale: points }) ?? A4}
      paging={{ page: number, count, goTo: (next) => setNumber(Math.min(Math.max(next, 1), count)) }}
    >
      {(scale) => (page ? <PdfPage key={page.pageNumber} page={page} scale={scale * points} /> : <UnreadablePage />)}
    </Stage>
  );
}

export default function PdfViewer({ file: { id, name, size }, onObstacle }: ViewerProps): ReactNode {
  const [pdf, setPdf] = useState<PDFDocumentProxy>();

  useEffect(() => {
    const left = new AbortController();
    openPdf({ id, size }, left.signal, onObstacle).then(setPdf, (error: Error) => {
      if (left.signal.aborted) return;
      if (error.name === "PasswordException") onObstacle("password");
      // What the file causes comes from the worker as one of its exceptions. The rest is a worker that did not load.
      else onObstacle(error.name.endsWith("Exception") ? "damaged" : error);
    });
    return () => left.abort();
  }, [id, size, onObstacle]);

  return pdf ? <Pages pdf={pdf} name={name} /> : <Loading />;
}
