export interface Point {
  x: number;
  y: number;
}

export interface Zoom {
  scale: number;
  /** Without a scale, it fits the room that there is. */
  to(scale: number | undefined): void;
}

const [LEAST, MOST] = [0.05, 8];
const STEPS = [LEAST, 0.1, 0.15, 0.25, 0.35, 0.5, 0.75, 1, 1.25, 1.5, 2, 3, 4, 6, MOST];

/** The next step that makes a visible difference, or the same scale if there is none. */
export function zoomedBy(scale: number, direction: 1 | -1): number {
  const next =
    direction > 0 ? STEPS.find((step) => step > scale * 1.05) : STEPS.findLast((step) => step < scale / 1.05);
  return next ?? scale;
}

/** Keeps what is under `point`, or in the middle, in its place: a detail of a large drawing is soon lost otherwise. */
export function zoomAround(area: Element, sheet: Element, point: Point | undefined, zoom: () => void): void {
  const view = area.getBoundingClientRect();
  const { x, y } = point ?? { x: view.x + area.clientWidth / 2, y: view.y + area.clientHeight / 2 };
  const before = sheet.getBoundingClientRect();
  zoom();
  const after = sheet.getBoundingClientRect();
  area.scrollBy(
    after.x + ((x - before.x) * after.width) / before.width - x,
    after.y + ((y - before.y) * after.height) / before.height - y,
  );
}

function spanOf({ touches }: TouchEvent): (Point & { length: number }) | undefined {
  const [one, other] = touches;
  if (!one || !other) return undefined;
  const length = Math.hypot(one.clientX - other.clientX, one.clientY - other.clientY) || 1;
  return { x: (one.clientX + other.clientX) / 2, y: (one.clientY + other.clientY) / 2, length };
}

/** Two fingers, or Ctrl and the wheel, which is also how a touchpad's pinch arrives. */
export function watchZoomGestures(
  area: HTMLElement,
  zoom: { scale(): number; to(scale: number, point: Point): void },
  signal: AbortSignal,
): void {
  let span: ReturnType<typeof spanOf>;
  let wanted = 0;
  function zoomBy(factor: number, point: Point): void {
    // pdf.js rounds to a hundredth, which would swallow every step of a slow pinch.
    const from = Math.abs(wanted - zoom.scale()) <= 0.01 ? wanted : zoom.scale();
    wanted = Math.min(Math.max(from * factor, LEAST), MOST);
    zoom.to(wanted, point);
  }
  function onTouch(event: TouchEvent): void {
    const last = span;
    span = spanOf(event);
    if (!span) return;
    if (event.cancelable) event.preventDefault();
    if (!last || event.type !== "touchmove") return;
    zoomBy(span.length / last.length, last);
    area.scrollBy(last.x - span.x, last.y - span.y);
  }
  function onWheel(event: WheelEvent): void {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    zoomBy(Math.exp(-Math.min(Math.max(event.deltaY, -25), 25) / 100), { x: event.clientX, y: event.clientY });
  }
  for (const type of ["touchstart", "touchmove", "touchend", "touchcancel"] as const)
    area.addEventListener(type, onTouch, { passive: false, signal });
  area.addEventListener("wheel", onWheel, { passive: false, signal });
}
