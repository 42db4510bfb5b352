import { constants } from "node:os";
import type { Settings } from "@/server/platform/settings/load-settings";
import type { TextPart } from "../text/parts";
import { ExtractorProcess, type Plaintext } from "./extractor-process";
import type { Ending, Finding, Scan } from "./messages";

export interface Extraction {
  parts: TextPart[];
  scans: Scan[];
  ending: Ending;
}

export const nothingRead = (ending: Ending): Extraction => ({ parts: [], scans: [], ending });

/** Reads one file after another, until `close`. */
export class Extractor {
  private readonly process: ExtractorProcess<Finding>;

  constructor(settings: Settings) {
    this.process = new ExtractorProcess(settings, {
      thread: "read-text",
      niceness: constants.priority.PRIORITY_BELOW_NORMAL,
      seconds: settings.MAX_EXTRACT_SECONDS,
    });
  }

  /** Rejects where another try may go better. */
  async extract(file: Plaintext, stopped?: AbortSignal): Promise<Extraction> {
    const found = nothingRead("complete");
    const hear = (finding: Finding): void => {
      if ("part" in finding) found.parts.push(finding.part);
      else if ("scan" in finding) found.scans.push(finding.scan);
    };
    const { ending, spent } = await this.process.run({ order: {}, file, hear }, stopped);
    if (spent) this.close();
    return { ...found, ending };
  }

  close(): void {
    this.process.close();
  }
}
