import { LoaderCircle } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useCallback, useEffect, useRef, useState } from "react";
import { useOpened } from "../use-opened";
import { type Region, type Sheet, wholeOf } from "./sheet";
import type { View } from "./stage";

const MAX_WHOLE_SIDE = 2048;
const REST_MS = 150;

function partInSight(sheet: Sheet, shown: Element, area: Element, quarterTurns: number): Region {
  const [box, view] = [shown.getBoundingClientRect(), area.getBoundingClientRect()];
  const share = (length: number, whole: number): number => Math.min(Math.max(length / whole, 0), 1);
  let [left, right] = [share(view.left - box.x, box.width), share(view.right - box.x, box.width)];
  let [top, bottom] = [share(view.top - box.y, box.height), share(view.bottom - box.y, box.height)];
  for (let turn = 0; turn < quarterTurns; turn++) [left, top, right, bottom] = [top, 1 - right, bottom, 1 - left];
  const { width, height } = sheet;
  return { x: left * width, y: top * height, width: (right - left) * width, height: (bottom - top) * height };
}

/** The whole sheet, drawn once, and over it the part in sight, drawn sharp whenever the view comes to rest. */
export function Painted({ sheet, scale, quarterTurns }: View & { sheet: Sheet }): ReactNode {
  const t = useTranslations();
  const below = useRef<HTMLDivElement>(null);
  const above = useRef<HTMLDivElement>(null);
  const density = scale * devicePixelRatio;
  const [wholeDensity] = useState(Math.min(density, MAX_WHOLE_SIDE / Math.max(sheet.width, sheet.height)));
  const { value: whole, obstacle } = useOpened(
    useCallback((signal: AbortSignal) => sheet.paint(wholeOf(sheet), wholeDensity, signal), [sheet, wholeDensity]),
  );

  useEffect(() => below.current?.replaceChildren(...(whole ? [whole] : [])), [whole]);

  useEffect(() => {
    const layer = above.current;
    const area = layer?.closest("[role=group]");
    if (!layer || !area) return;
    if (!whole || Math.abs(density / wholeDensity - 1) < 0.02) return layer.replaceChildren();
    let attempt = new AbortController();
    let timer: number | undefined;
    const sharpen = async (signal: AbortSignal): Promise<void> => {
      const part = partInSight(sheet, layer, area, quarterTurns);
      const canvas = await sheet.paint(part, density, signal);
      if (signal.aborted) return;
      // In percent, so that it stays in its place during the next zoom.
      const [left, width] = [part.x, part.width].map((length) => `${(100 * length) / sheet.width}%`);
      const [top, height] = [part.y, part.height].map((length) => `${(100 * length) / sheet.height}%`);
      Object.assign(canvas.style, { left, top, width, height });
      layer.replaceChildren(canvas);
    };
    const stop = (): void => {
      clearTimeout(timer);
      attempt.abort();
    };
    const restart = (): void => {
      stop();
      attempt = new AbortController();
      // If it fails, the whole sheet is still there below.
      timer = window.setTimeout(() => sharpen(attempt.signal).catch(() => {}), REST_MS);
    };
    const resizing = new ResizeObserver(restart);
    resizing.observe(area);
    area.addEventListener("scroll", restart);
    return () => {
      stop();
      resizing.disconnect();
      area.removeEventListener("scroll", restart);
    };
  }, [sheet, whole, density, wholeDensity, quarterTurns]);

  return (
    <>
      <div ref={below} className="size-full *:size-full" />
      {/* A touch that began on a canvas would be lost when the next one replaces it. */}
      <div ref={above} className="absolute inset-0 *:pointer-events-none *:absolute" />
      {!whole && !obstacle && (
        <div role="status" aria-label={t("common.loading")} className="absolute inset-0 grid place-items-center">
          <LoaderCircle className="text-edge motion-safe:animate-spin" />
        </div>
      )}
      {obstacle && (
        <p role="status" className="absolute inset-0 bg-panel p-6 text-center text-muted">
          {t("preview.damagedPage")}
        </p>
      )}
    </>
  );
}
