import { spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import type { Settings } from "@/server/platform/settings/load-settings";
import { confined, lowerPriority } from "@/server/platform/system/confine";
import type { Drawn } from "./draw-pdf-page";
import type { Tesseract } from "./find-tesseract";
import { mendOcr } from "./mend-ocr";

/** At a low priority, a page may wait for the processor far longer than it uses it. */
const PATIENCE = 10;
/** tesseract's own way to say that the image is no good. */
const REFUSED = 1;

function argumentsFor({ turnsPages }: Tesseract, { dpi }: Drawn, settings: Settings): string[] {
  return [
    ["stdin", "stdout"],
    ["-l", settings.OCR_LANGUAGES.join("+")],
    ["--psm", turnsPages ? "1" : "3"],
    dpi ? ["--dpi", String(dpi)] : [],
    // Without this, a space follows each Thai letter.
    ["-c", "preserve_interword_spaces=1"],
    // With the default of 1.25, the vowels and tone marks above a Thai line are often read as a line of their own.
    ["-c", "textord_min_linesize=2"],
  ].flat();
}

/** A page's text, through pipes. Undefined if it cannot be read within the limits; rejects where another try may go better. */
export async function recognise(
  tesseract: Tesseract,
  page: Drawn,
  { settings, stopped }: { settings: Settings; stopped?: AbortSignal },
): Promise<string | undefined> {
  const { MAX_OCR_SECONDS: processorSeconds, MAX_EXTRACT_MEMORY_BYTES: memoryBytes } = settings;
  const [program, ...limits] = confined(tesseract.program, { processorSeconds, memoryBytes });
  const child = spawn(program, [...limits, ...argumentsFor(tesseract, page, settings)], {
    env: { ...tesseract.env, OMP_THREAD_LIMIT: "1" } as unknown as NodeJS.ProcessEnv,
    stdio: ["pipe", "pipe", "ignore"],
    signal: stopped,
    killSignal: "SIGKILL",
  });
  lowerPriority(child, settings.OCR_NICENESS);
  const timer = setTimeout(() => child.kill("SIGKILL"), processorSeconds * PATIENCE * 1000);
  // If it stops reading, its exit says why.
  child.stdin.on("error", () => {}).end(page.image);
  try {
    const [read, [code, signal]] = await Promise.all([text(child.stdout), once(child, "close")]);
    if (code === 0) return mendOcr(read);
    // A kill that did not come from here is the kernel's, at a limit.
    if (code === REFUSED || (signal === "SIGKILL" && !child.killed)) return undefined;
    throw new Error(`tesseract ended with ${signal ?? code}`);
  } finally {
    clearTimeout(timer);
  }
}
