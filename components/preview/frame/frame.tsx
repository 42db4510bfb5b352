import clsx from "clsx";
import { GalleryThumbnails, Maximize, Minimize, MoveHorizontal, RotateCw, Search, ZoomIn, ZoomOut } from "lucide-react";
import { useTranslations } from "next-intl";
import { type KeyboardEvent, type ReactNode, useEffect, useEffectEvent, useRef, useState } from "react";
import { flushSync } from "react-dom";
import type { Address } from "../viewer";
import { FindBar, type Finding } from "./find-bar";
import { Pager, type Paging } from "./pager";
import { type DrawThumbnail, Thumbnails } from "./thumbnails";
import { Tool } from "./tool";
import { useFullScreen } from "./use-full-screen";
import { type Zoom, zoomedBy } from "./zoom";

/** Each that is given gets its tools and its keys. */
export interface FrameProps {
  paging?: Paging;
  address?: Address;
  drawThumbnail?: DrawThumbnail;
  finding?: Finding;
  zoom?: Zoom;
  onRotate?(): void;
  /** A line under the tools. */
  note?: ReactNode;
  children: ReactNode;
}

/** Safari refuses a page that changes its address as often as a fast scroll would. */
const ADDRESS_PAUSE_MS = 300;

function usePageInAddress(page: number | undefined, address: Address | undefined): void {
  const report = useEffectEvent(() => page && page !== address?.page && address?.onPage(page));
  useEffect(() => {
    const timer = page && setTimeout(report, ADDRESS_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [page]);
}

function ZoomTools({ scale, to }: Zoom): ReactNode {
  const t = useTranslations("preview");
  const [smaller, larger] = [zoomedBy(scale, -1), zoomedBy(scale, 1)];
  return (
    <>
      <Tool label={t("zoomOut")} atLimit={smaller === scale} onClick={() => to(smaller)}>
        <ZoomOut />
      </Tool>
      <span className="w-11 text-center text-muted tabular-nums max-sm:sr-only">{Math.round(scale * 100)}%</span>
      <Tool label={t("zoomIn")} atLimit={larger === scale} onClick={() => to(larger)}>
        <ZoomIn />
      </Tool>
      <Tool label={t("fit")} onClick={() => to(undefined)}>
        <MoveHorizontal />
      </Tool>
    </>
  );
}

/** What every kind of file has around it: the tools, their keys, and full screen. */
export function Frame({
  paging,
  address,
  drawThumbnail,
  finding,
  zoom,
  onRotate,
  note,
  children,
}: FrameProps): ReactNode {
  const t = useTranslations("preview");
  const frame = useRef<HTMLDivElement>(null);
  const findTool = useRef<HTMLButtonElement>(null);
  const [full, setFull] = useFullScreen(frame);
  const [thumbnails, setThumbnails] = useState(Boolean(paging?.photos));
  const several = paging && paging.count > 1 ? paging : undefined;
  usePageInAddress(paging?.page, address);

  function openFind(): void {
    if (!finding?.query) flushSync(() => finding?.onQuery({ text: "" }));
    const field = frame.current?.querySelector<HTMLInputElement>("[type=search]");
    field?.focus();
    field?.select();
  }

  function closeFind(): void {
    finding?.onQuery(undefined);
    findTool.current?.focus();
  }

  function actionOf({ key, code, target, ctrlKey, metaKey, altKey }: KeyboardEvent): (() => void) | undefined {
    // A Thai keyboard has other letters on these keys.
    const pressed = /^[\u0e01-\u0e5b]$/.test(key) ? code.replace("Key", "").toLowerCase() : key;
    if (ctrlKey || metaKey) return pressed === "f" && finding ? openFind : undefined;
    if (altKey || target instanceof HTMLInputElement) return undefined;
    const area = (target as Element).closest("[role=group]");
    const turn = (by: number): (() => void) | undefined => several && (() => several.goTo(several.page + by));
    const step = (by: 1 | -1): (() => void) | undefined => zoom && (() => zoom.to(zoomedBy(zoom.scale, by)));
    const keys: Record<string, (() => void) | undefined> = {
      "+": step(1),
      "=": step(1),
      "-": step(-1),
      "0": zoom && (() => zoom.to(undefined)),
      r: onRotate,
      f: () => setFull(!full),
      PageUp: turn(-1),
      PageDown: turn(1),
      Home: turn(Number.NEGATIVE_INFINITY),
      End: turn(Number.POSITIVE_INFINITY),
      ...((!area || area.scrollWidth <= area.clientWidth) && { ArrowLeft: turn(-1), ArrowRight: turn(1) }),
    };
    return keys[pressed];
  }

  function onKeyDown(event: KeyboardEvent): void {
    const action = actionOf(event);
    if (!action) return;
    event.preventDefault();
    action();
  }

  return (
    // biome-ignore lint/a11y/noStaticElementInteractions: the keys come from the controls within
    <div
      ref={frame}
      onKeyDown={onKeyDown}
      className={clsx(
        "flex flex-col overflow-clip bg-hover",
        full ? "fixed inset-0 z-10" : "relative isolate h-[75dvh] min-h-80 rounded-lg border",
      )}
    >
      <div className="flex flex-wrap items-center border-b bg-panel p-1">
        {several && drawThumbnail && (
          <Tool label={t("thumbnails")} aria-expanded={thumbnails} onClick={() => setThumbnails(!thumbnails)}>
            <GalleryThumbnails />
          </Tool>
        )}
        {several && <Pager {...several} />}
        <div className="ml-auto flex items-center">
          {finding && (
            <Tool
              ref={findTool}
              label={t("find")}
              aria-expanded={Boolean(finding.query)}
              onClick={finding.query ? closeFind : openFind}
            >
              <Search />
            </Tool>
          )}
          {zoom && <ZoomTools {...zoom} />}
          {onRotate && (
            <Tool label={t("rotate")} onClick={onRotate}>
              <RotateCw />
            </Tool>
          )}
          <Tool label={t(full ? "leaveFullScreen" : "fullScreen")} onClick={() => setFull(!full)}>
            {full ? <Minimize /> : <Maximize />}
          </Tool>
        </div>
      </div>
      {finding?.query && <FindBar {...finding} onClose={closeFind} />}
      {note && <div className="wrap-anywhere border-b bg-panel px-2 py-1 text-muted text-xs">{note}</div>}
      <div className="relative min-h-0 flex-1">{children}</div>
      {thumbnails && several && drawThumbnail && <Thumbnails {...several} draw={drawThumbnail} />}
    </div>
  );
}
