import { type ReactNode, useEffect, useEffectEvent, useRef, useState } from "react";
import { flushSync } from "react-dom";
import { Frame, type FrameProps } from "../frame/frame";
import { ScrollArea } from "../frame/scroll-area";
import { useRoom } from "../frame/use-room";
import { type Point, watchZoomGestures, zoomAround } from "../frame/zoom";
import type { Size } from "./sheet";

export interface View {
  scale: number;
  quarterTurns: number;
}

export interface Pane {
  name: string;
  show(view: View): ReactNode;
}

interface StageProps extends Pick<FrameProps, "paging" | "address" | "drawThumbnail" | "note"> {
  /** Two panes zoom, turn and scroll together. */
  panes: Pane[];
  /** Until there is a size, `instead` is shown. */
  size: Size | undefined;
  instead: ReactNode;
  /** The most that fitting may enlarge it. */
  maxFit?: number;
}

const MARGIN = 16;

/** One sheet at a time, in a frame. */
export function Stage({ panes, size, instead, maxFit = 2, ...frame }: StageProps): ReactNode {
  const all = useRef<HTMLDivElement>(null);
  const first = useRef<HTMLDivElement>(null);
  const room = useRoom(first);
  const [zoom, setZoom] = useState<number>();
  const [quarterTurns, setQuarterTurns] = useState(0);
  const { width = 1, height = 1 } = size ?? {};
  const [across, down] = quarterTurns % 2 ? [height, width] : [width, height];
  const fit = Math.min((room.width - MARGIN) / across, (room.height - MARGIN) / down, size ? maxFit : 1);
  const scale = zoom ?? Math.max(fit, 0);
  const areas = (): HTMLElement[] => [...(all.current?.querySelectorAll<HTMLElement>("[role=group]") ?? [])];

  function zoomTo(next: number | undefined, point?: Point, area: HTMLElement | null = first.current): void {
    if (area?.firstElementChild) zoomAround(area, area.firstElementChild, point, () => flushSync(() => setZoom(next)));
    if (area) follow(area);
  }

  function follow(leader: HTMLElement): void {
    for (const area of areas())
      if (Math.abs(area.scrollLeft - leader.scrollLeft) + Math.abs(area.scrollTop - leader.scrollTop) >= 1)
        area.scrollTo(leader.scrollLeft, leader.scrollTop);
  }

  const scaleNow = useEffectEvent(() => scale);
  const onGesture = useEffectEvent(zoomTo);
  useEffect(() => {
    const left = new AbortController();
    for (const area of areas())
      watchZoomGestures(area, { scale: scaleNow, to: (next, point) => onGesture(next, point, area) }, left.signal);
    return () => left.abort();
  }, [panes.length]);

  // A new page begins whole.
  useEffect(() => setZoom(undefined), [frame.paging?.page]);

  return (
    <Frame {...frame} zoom={{ scale, to: zoomTo }} onRotate={() => setQuarterTurns((quarterTurns + 1) % 4)}>
      <div
        ref={all}
        className="grid size-full auto-cols-fr auto-rows-fr divide-edge portrait:divide-y landscape:grid-flow-col landscape:divide-x"
      >
        {panes.map(({ name, show }, index) => (
          // By place, since an area keeps its focus and its place when its content changes
          <div key={index} className="flex flex-col">
            {panes.length > 1 && <p className="truncate bg-page px-2 font-medium">{name}</p>}
            <div className="relative flex-1">
              <ScrollArea
                ref={index === 0 ? first : undefined}
                name={name}
                className="flex touch-pan-x touch-pan-y"
                onScroll={({ currentTarget }) => follow(currentTarget)}
              >
                {size ? (
                  <div
                    className="relative m-auto shrink-0 overflow-clip bg-white shadow"
                    style={{ width: across * scale, height: down * scale }}
                  >
                    <div
                      className="-translate-1/2 absolute top-1/2 left-1/2"
                      style={{ width: width * scale, height: height * scale, rotate: `${quarterTurns * 90}deg` }}
                    >
                      {scale > 0 && show({ scale, quarterTurns })}
                    </div>
                  </div>
                ) : (
                  <div className="w-full p-2">{instead}</div>
                )}
              </ScrollArea>
            </div>
          </div>
        ))}
      </div>
    </Frame>
  );
}
