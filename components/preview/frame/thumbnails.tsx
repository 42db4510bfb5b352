import { useTranslations } from "next-intl";
import { type ReactNode, useEffect, useRef } from "react";
import type { Paging } from "./pager";

export type DrawThumbnail = (page: number, signal: AbortSignal) => Promise<HTMLCanvasElement>;

/** Only those in sight are drawn, and one at a time: each may cost a whole scan or photo. */
function drawInSight(strip: HTMLElement, draw: DrawThumbnail, signal: AbortSignal): void {
  const places = [...strip.querySelectorAll("[data-thumbnail]")];
  const inSight = new Set<Element>();
  let queue = Promise.resolve();
  async function fill(place: Element): Promise<void> {
    if (signal.aborted || !inSight.has(place) || place.firstChild) return;
    place.replaceChildren(await draw(places.indexOf(place) + 1, signal));
  }
  const observer = new IntersectionObserver((entries) => {
    for (const { target, isIntersecting } of entries) {
      inSight[isIntersecting ? "add" : "delete"](target);
      // One that fails stays blank. Its page says why when it is opened.
      if (isIntersecting) queue = queue.then(() => fill(target)).catch(() => {});
    }
  });
  for (const place of places) observer.observe(place);
  signal.addEventListener("abort", () => observer.disconnect());
}

export function Thumbnails({ page, count, goTo, photos, draw }: Paging & { draw: DrawThumbnail }): ReactNode {
  const t = useTranslations("preview");
  const strip = useRef<HTMLUListElement>(null);

  useEffect(() => {
    const left = new AbortController();
    if (strip.current) drawInSight(strip.current, draw, left.signal);
    return () => left.abort();
  }, [draw]);

  useEffect(() => {
    const list = strip.current;
    const current = list?.children[page - 1]?.querySelector("button");
    if (!list || !current) return;
    list.scrollLeft = current.offsetLeft - (list.clientWidth - current.offsetWidth) / 2;
    if (list.contains(document.activeElement)) current.focus({ preventScroll: true });
  }, [page]);

  return (
    <ul
      ref={strip}
      aria-label={t("thumbnails")}
      className="relative flex shrink-0 gap-1 overflow-x-auto border-t bg-panel p-1"
    >
      {Array.from({ length: count }, (_, index) => index + 1).map((number) => (
        <li key={number}>
          {/* One stop for the Tab key, however many pages; the arrows move within. */}
          <button
            type="button"
            tabIndex={number === page ? 0 : -1}
            aria-label={photos?.[number - 1] ?? t("pageNamed", { page: number })}
            aria-current={number === page}
            title={photos?.[number - 1]}
            className="block rounded-md border-2 border-transparent px-1 pt-1 text-muted text-xs aria-[current=true]:border-accent"
            onClick={() => goTo(number)}
          >
            <span
              data-thumbnail
              className="flex h-16 w-20 items-center justify-center *:max-h-full *:max-w-full *:shadow"
            />
            {number}
          </button>
        </li>
      ))}
    </ul>
  );
}
