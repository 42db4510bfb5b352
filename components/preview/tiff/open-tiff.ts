import { blankPaper, type Sheet, type Sheets } from "../sheets/sheet";
import { fetchBytes, Unshowable } from "../viewer";
import type { Pixels, TiffPage } from "./read-tiff";
import type { Question } from "./tiff.worker";

const PATIENCE_MS = 30_000;

type Ask = <T>(question: Question, signal: AbortSignal) => Promise<T>;

/** In a worker, which can be stopped: a damaged file can keep the decoder busy for ever. */
function startReader(signal: AbortSignal): Ask {
  const worker = new Worker(new URL("./tiff.worker.ts", import.meta.url));
  signal.addEventListener("abort", () => worker.terminate());
  let stop: (error: Error) => void;
  const stopped = new Promise<never>((_, reject) => {
    stop = reject;
  });
  stopped.catch(() => worker.terminate());
  worker.onerror = () => stop(new Error("The worker did not load"));
  async function send<T>(question: Question): Promise<T> {
    const timer = setTimeout(() => stop(new Unshowable("damaged")), PATIENCE_MS);
    const answered = new Promise<T | null>((resolve) => {
      worker.onmessage = ({ data }) => resolve(data);
    });
    worker.postMessage(question, "bytes" in question ? [question.bytes] : []);
    const answer = await Promise.race([answered, stopped]).finally(() => clearTimeout(timer));
    if (!answer) throw new Unshowable("damaged");
    return answer;
  }
  let queue: Promise<unknown> = Promise.resolve();
  return <T>(question: Question, wanted: AbortSignal): Promise<T> => {
    const answer = queue.then(() => {
      wanted.throwIfAborted();
      return send<T>(question);
    });
    queue = answer.catch(() => {});
    return answer;
  };
}

function sheetOf(ask: Ask, page: number, { width, height, columns, rows }: TiffPage): Sheet {
  const [across, down] = [columns / width, rows / height];
  return {
    width,
    height,
    async paint(region, scale, signal) {
      const paper = blankPaper(region, scale);
      const [x, y] = [Math.floor(region.x * across), Math.floor(region.y * down)];
      const right = Math.min(Math.ceil((region.x + region.width) * across), columns);
      const bottom = Math.min(Math.ceil((region.y + region.height) * down), rows);
      if (right <= x || bottom <= y) return paper.canvas;
      const step = Math.max(1, Math.floor(Math.min(across, down) / scale));
      const pixels = await ask<Pixels>({ page, part: { x, y, width: right - x, height: bottom - y }, step }, signal);
      const bitmap = await createImageBitmap(new ImageData(pixels.data, pixels.width, pixels.height));
      paper.setTransform(scale / across, 0, 0, scale / down, -region.x * scale, -region.y * scale);
      paper.drawImage(bitmap, x, y, pixels.width * step, pixels.height * step);
      bitmap.close();
      return paper.canvas;
    },
  };
}

export async function openTiff(id: string, signal: AbortSignal): Promise<Sheets> {
  const ask = startReader(signal);
  const pages = await ask<TiffPage[]>({ bytes: await fetchBytes(id, signal) }, signal);
  return {
    count: pages.length,
    async open(number) {
      const page = pages[number - 1];
      if (!page || page.obstacle) throw new Unshowable(page?.obstacle ?? "damaged");
      return sheetOf(ask, number, page);
    },
  };
}
