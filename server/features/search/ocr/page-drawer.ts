import type { FileRow } from "@/server/features/file-store/file-name";
import type { Context } from "@/server/guard/context";
import { plaintextOf } from "../extract/extract-file";
import { ExtractorProcess } from "../extract/extractor-process";
import type { Scan } from "../extract/messages";
import type { Drawn } from "./draw-pdf-page";

type DrawnPage = Drawn & { within?: string };

/** Turns pages into pixels. Its process keeps the last file open, so a long scan is not decrypted for each page. */
export class PageDrawer {
  private readonly process: ExtractorProcess<DrawnPage>;
  private held: { fileId: string; spent?: boolean } | undefined;

  constructor(private readonly ctx: Context) {
    const { OCR_NICENESS: niceness, MAX_OCR_SECONDS: seconds } = ctx.settings;
    this.process = new ExtractorProcess(ctx.settings, { thread: "draw-page", niceness, seconds });
  }

  /** Rejects where another try may go better. */
  async draw(file: FileRow, scan: Scan, stopped?: AbortSignal): Promise<DrawnPage | "blank" | "failed"> {
    const isHeld = this.process.isRunning && this.held?.fileId === file.id;
    if (!isHeld && this.held?.spent) this.close();
    let drawn: DrawnPage | undefined;
    const hear = (page: DrawnPage): void => {
      drawn = page;
    };
    const task = { order: { scan }, file: isHeld ? undefined : plaintextOf(this.ctx, file), hear };
    const { ending, spent } = await this.process.run(task, stopped);
    this.held = { fileId: file.id, spent };
    if (ending === "complete") return drawn ?? "blank";
    if (!spent) return "failed";
    this.close();
    // It may be the pages before this one that filled the memory.
    return isHeld ? this.draw(file, scan, stopped) : "failed";
  }

  close(): void {
    this.process.close();
    this.held = undefined;
  }
}
