/** In CSS pixels at 100%. */
export interface Size {
  width: number;
  height: number;
}

export interface Region extends Size {
  x: number;
  y: number;
}

/** A page that can draw any part of itself at any scale, so that no zoom needs a canvas larger than the screen. */
export interface Sheet extends Size {
  paint(region: Region, scale: number, signal: AbortSignal): Promise<HTMLCanvasElement>;
}

export interface Sheets {
  count: number;
  /** What it holds is freed when the signal aborts. */
  open(page: number, signal: AbortSignal): Promise<Sheet>;
}

export const wholeOf = ({ width, height }: Size): Region => ({ x: 0, y: 0, width, height });

export function blankPaper({ width, height }: Size, scale: number): CanvasRenderingContext2D {
  const canvas = document.createElement("canvas");
  canvas.width = Math.max(1, Math.round(width * scale));
  canvas.height = Math.max(1, Math.round(height * scale));
  const paper = canvas.getContext("2d");
  if (!paper) throw new Error("No memory for a canvas");
  paper.fillStyle = "white";
  paper.fillRect(0, 0, canvas.width, canvas.height);
  paper.imageSmoothingQuality = "high";
  return paper;
}

const THUMBNAIL_PIXELS = 160;

export async function thumbnailOf(open: Sheets["open"], page: number, signal: AbortSignal): Promise<HTMLCanvasElement> {
  const done = new AbortController();
  const stop = (): void => done.abort();
  signal.addEventListener("abort", stop, { signal: done.signal });
  try {
    const sheet = await open(page, done.signal);
    return await sheet.paint(wholeOf(sheet), THUMBNAIL_PIXELS / Math.max(sheet.width, sheet.height), done.signal);
  } finally {
    stop();
  }
}
