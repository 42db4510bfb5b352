import { type KeyboardEvent, type ReactNode, useLayoutEffect, useRef, useState } from "react";
import { type Paging, Toolbar, zoomedBy } from "./toolbar";

export interface Size {
  width: number;
  height: number;
}

interface StageProps {
  name: string;
  /** In CSS pixels at 100%. */
  size: Size;
  /** The most that fitting may enlarge it. */
  maxFit?: number;
  paging?: Paging;
  children(scale: number): ReactNode;
}

/** The frame around a page or a picture: its controls, its keys, and the area that scrolls. */
export function Stage({ name, size, maxFit = 2, paging, children }: StageProps): ReactNode {
  const area = useRef<HTMLDivElement>(null);
  const [room, setRoom] = useState(0);
  const [zoom, setZoom] = useState<number>();
  const scale = zoom ?? Math.min(room / size.width, maxFit);
  const centre = useRef<{ x: number; y: number }>(undefined);

  useLayoutEffect(() => {
    const observer = new ResizeObserver(([entry]) => entry && setRoom(Math.floor(entry.contentRect.width)));
    if (area.current) observer.observe(area.current);
    return () => observer.disconnect();
  }, []);

  function zoomTo(next: number | undefined): void {
    const view = area.current;
    if (view)
      centre.current = {
        x: (view.scrollLeft + view.clientWidth / 2) / view.scrollWidth,
        y: view.scrollTop && (view.scrollTop + view.clientHeight / 2) / view.scrollHeight,
      };
    setZoom(next);
  }

  // What was in the middle stays there, or a detail of a large drawing would be lost at each step.
  useLayoutEffect(() => {
    const [view, kept] = [area.current, centre.current];
    if (view && kept)
      view.scrollTo(
        kept.x * view.scrollWidth - view.clientWidth / 2,
        kept.y * view.scrollHeight - view.clientHeight / 2,
      );
  }, [zoom]);

  // A new page begins at its top.
  useLayoutEffect(() => void area.current?.scrollTo({ top: 0 }), [paging?.page]);

  function onKeyDown(event: KeyboardEvent<HTMLElement>): void {
    const { scrollWidth, clientWidth } = event.currentTarget;
    const turn = (by: number): (() => void) | undefined => paging && (() => paging.goTo(paging.page + by));
    const keys: Record<string, (() => void) | undefined> = {
      "+": () => zoomTo(zoomedBy(scale, 1)),
      "=": () => zoomTo(zoomedBy(scale, 1)),
      "-": () => zoomTo(zoomedBy(scale, -1)),
      "0": () => zoomTo(undefined),
      PageUp: turn(-1),
      PageDown: turn(1),
      Home: turn(Number.NEGATIVE_INFINITY),
      End: turn(Number.POSITIVE_INFINITY),
      ...(scrollWidth <= clientWidth && { ArrowLeft: turn(-1), ArrowRight: turn(1) }),
    };
    const action = keys[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  }

  return (
    <div className="rounded-lg border">
      <Toolbar paging={paging} scale={scale} onZoom={zoomTo} />
      {/* biome-ignore lint/a11y/useSemanticElements: a fieldset is for the fields of a form */}
      <div
        ref={area}
        role="group"
        aria-label={name}
        // biome-ignore lint/a11y/noNoninteractiveTabindex: an area that scrolls must be reachable by keyboard
        tabIndex={0}
        onKeyDown={onKeyDown}
        className="max-h-[75dvh] overflow-auto rounded-b-lg bg-hover p-2 [scrollbar-gutter:stable]"
      >
        <div
          className="relative mx-auto bg-white shadow"
          style={{ width: Math.floor(size.width * scale), height: Math.floor(size.height * scale) }}
        >
          {scale > 0 && children(scale)}
        </div>
      </div>
    </div>
  );
}
