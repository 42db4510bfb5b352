import { LoaderCircle } from "lucide-react";
import { useTranslations } from "next-intl";
import { type PDFPageProxy, TextLayer } from "pdfjs-dist/legacy/build/pdf.mjs";
import { type CSSProperties, type ReactNode, useEffect, useRef, useState } from "react";
import "./text-layer.css";

/** The largest canvas that Safari on a phone will draw. */
const MAX_CANVAS_PIXELS = 4096 * 4096;
const MAX_CANVAS_SIDE = 16_384;

export function UnreadablePage(): ReactNode {
  const t = useTranslations("preview");
  return (
    <p role="status" className="absolute inset-0 bg-panel p-6 text-center text-muted">
      {t("damagedPage")}
    </p>
  );
}

/** The page as a picture, under its text in transparent letters, for selecting and for screen readers. */
export function PdfPage({ page, scale }: { page: PDFPageProxy; scale: number }): ReactNode {
  const t = useTranslations("common");
  const picture = useRef<HTMLDivElement>(null);
  const letters = useRef<HTMLDivElement>(null);
  const [state, setState] = useState<"drawing" | "drawn" | "failed">("drawing");

  useEffect(() => {
    const { width, height } = page.getViewport({ scale });
    const density = Math.min(
      devicePixelRatio,
      Math.sqrt(MAX_CANVAS_PIXELS / (width * height)),
      MAX_CANVAS_SIDE / Math.max(width, height),
    );
    const viewport = page.getViewport({ scale: scale * density });
    // A new canvas, so that the old one stays in sight, stretched, until this is drawn.
    const canvas = document.createElement("canvas");
    canvas.width = Math.max(1, Math.floor(viewport.width));
    canvas.height = Math.max(1, Math.floor(viewport.height));
    canvas.className = "size-full";
    const task = page.render({ canvas, viewport });
    task.promise.then(
      () => {
        picture.current?.replaceChildren(canvas);
        setState("drawn");
      },
      (error: Error) => error.name === "RenderingCancelledException" || setState("failed"),
    );
    return () => task.cancel();
  }, [page, scale]);

  useEffect(() => {
    const container = letters.current;
    if (!container) return;
    const viewport = page.getViewport({ scale: 1 });
    const layer = new TextLayer({ container, viewport, textContentSource: page.streamTextContent() });
    // The picture is worth showing without it.
    layer.render().catch(() => {});
    return () => {
      layer.cancel();
      container.replaceChildren();
    };
  }, [page]);

  return (
    <>
      <div ref={picture} className="size-full" />
      <div
        ref={letters}
        className="pdf-text"
        style={{ "--total-scale-factor": scale * page.userUnit } as CSSProperties}
      />
      {state === "drawing" && (
        <div role="status" aria-label={t("loading")} className="absolute inset-x-0 top-10 grid justify-center">
          <LoaderCircle className="text-edge motion-safe:animate-spin" />
        </div>
      )}
      {state === "failed" && <UnreadablePage />}
    </>
  );
}
