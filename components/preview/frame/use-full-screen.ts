import { type RefObject, useEffect, useState } from "react";

function allAround(element: HTMLElement): HTMLElement[] {
  const parent = element.parentElement;
  if (!parent || element === document.body) return [];
  const siblings = [...parent.children].filter((each) => each instanceof HTMLElement);
  return [...siblings.filter((each) => each !== element && !each.inert), ...allAround(parent)];
}

/**
 * The frame covers the page by its own style, since an iPhone has no full screen. Where there is one, the whole page
 * takes it, so that the warning of an idle session can still appear.
 */
export function useFullScreen(frame: RefObject<HTMLElement | null>): [boolean, (full: boolean) => void] {
  const [full, setFull] = useState(false);
  useEffect(() => {
    if (!full || !frame.current) return;
    const root = document.documentElement;
    const covered = allAround(frame.current);
    for (const element of covered) element.inert = true;
    root.style.overflow = "hidden";
    root.requestFullscreen?.().catch(() => {});
    const left = new AbortController();
    const { signal } = left;
    document.addEventListener("fullscreenchange", () => document.fullscreenElement || setFull(false), { signal });
    addEventListener("keydown", (event) => event.key === "Escape" && !event.defaultPrevented && setFull(false), {
      signal,
    });
    return () => {
      left.abort();
      for (const element of covered) element.inert = false;
      root.style.overflow = "";
      if (document.fullscreenElement) document.exitFullscreen().catch(() => {});
    };
  }, [full, frame]);
  return [full, setFull];
}
