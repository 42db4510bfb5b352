import { blankPaper, type Region, type Sheet, type Sheets, type Size } from "../sheets/sheet";
import { colourChanges } from "./colour-changes";

/** All of one size. */
export interface Pair {
  older: Sheet;
  newer: Sheet;
  overlay: Sheet;
}

/** Scaled to the width, so that an A3 print lies on its A1 original. A page that a revision lacks is blank. */
function fitted(sheet: Sheet | undefined, { width, height }: Size): Sheet {
  return {
    width,
    height,
    async paint(region, scale, signal) {
      const paper = blankPaper(region, scale);
      if (!sheet) return paper.canvas;
      const ratio = sheet.width / width;
      const own: Region = {
        x: region.x * ratio,
        y: region.y * ratio,
        width: region.width * ratio,
        height: region.height * ratio,
      };
      paper.drawImage(await sheet.paint(own, scale / ratio, signal), 0, 0);
      return paper.canvas;
    },
  };
}

const pixelsOf = (canvas: HTMLCanvasElement): ImageData =>
  (canvas.getContext("2d") as CanvasRenderingContext2D).getImageData(0, 0, canvas.width, canvas.height);

export async function pairSheets(files: Sheets[], page: number, signal: AbortSignal): Promise<Pair> {
  const sheets = await Promise.all(files.map((file) => (page <= file.count ? file.open(page, signal) : undefined)));
  const present = sheets.filter((sheet) => sheet !== undefined);
  const width = present.at(-1)?.width ?? 1;
  const size = { width, height: Math.max(...present.map((sheet) => (sheet.height * width) / sheet.width)) };
  const [older, newer] = [fitted(sheets[0], size), fitted(sheets[1], size)];
  const paint: Sheet["paint"] = async (...part) => {
    const [before, after] = await Promise.all([older.paint(...part), newer.paint(...part)]);
    const pixels = pixelsOf(after);
    colourChanges(pixelsOf(before).data, pixels.data);
    after.getContext("2d")?.putImageData(pixels, 0, 0);
    return after;
  };
  return { older, newer, overlay: { ...size, paint } };
}
