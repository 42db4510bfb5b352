import { useTranslations } from "next-intl";
import { type ReactNode, useCallback, useRef, useState } from "react";
import { Loading } from "@/components/ui/table";
import { Frame } from "../frame/frame";
import { useRoom } from "../frame/use-room";
import { useOpened } from "../use-opened";
import { fetchBytes, type ViewerProps } from "../viewer";
import { type RenderedDocx, renderDocx } from "./render-docx";

const SCROLLBAR = 18;

function Pages({ name, markup, width }: RenderedDocx & { name: string }): ReactNode {
  const t = useTranslations("preview");
  const area = useRef<HTMLDivElement>(null);
  const room = useRoom(area);
  const [zoom, setZoom] = useState<number>();
  const scale = zoom ?? (Math.min(room.width / (width + SCROLLBAR), 1.25) || 1);
  const side = `${100 / scale}%`;
  return (
    <Frame zoom={{ scale, to: setZoom }} note={t("wordLayout")}>
      <div ref={area} className="absolute inset-0 overflow-clip">
        {/* An empty sandbox: no origin, scripts, forms or windows. Nothing reaches into it, so it is zoomed from outside. */}
        <iframe
          title={name}
          sandbox=""
          srcDoc={markup}
          className="origin-top-left"
          style={{ width: side, height: side, scale }}
        />
      </div>
    </Frame>
  );
}

export default function DocxViewer({ file: { id, name }, onObstacle }: ViewerProps): ReactNode {
  const open = useCallback((signal: AbortSignal) => fetchBytes(id, signal).then(renderDocx), [id]);
  const { value: docx } = useOpened(open, onObstacle);
  return docx ? <Pages name={name} {...docx} /> : <Loading />;
}
