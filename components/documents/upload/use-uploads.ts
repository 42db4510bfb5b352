import { useTranslations } from "next-intl";
import { useEffect, useRef, useState } from "react";
import type { Failure } from "@/components/api/failure";
import { reloadData } from "@/components/api/trpc";
import { useViewer } from "@/components/shell/viewer";
import { useFailureText } from "@/components/ui/failure-notice";
import { formatSize } from "@/components/ui/formatted";
import { type Destination, sendFile } from "./send-file";

export interface Upload {
  key: string;
  file: File;
  state: "waiting" | "sending" | "stored" | "failed";
  share: number;
  error?: string;
  /** What there is to say of a stored one. */
  note?: string;
}

export interface Uploads {
  items: Upload[];
  busy: boolean;
  finished: boolean;
  remove(upload: Upload): void;
  /**
   * Sends those that are not stored yet. `prepare` says where each goes. Each of `sequences` holds one document's revisions,
   * oldest first; one waits until the one before it is stored, which could otherwise supersede it on a second try.
   */
  start(prepare: (upload: Upload) => Promise<Destination>, sequences?: Upload[][][]): Promise<void>;
}

const AT_ONCE = 3;

/** `afterwards` may finish the job for each stored file, and returns its note. */
export function useUploads(
  files: readonly File[],
  afterwards?: (upload: Upload, stored: { id: string }) => Promise<string | undefined>,
): Uploads {
  const t = useTranslations("documents");
  const describe = useFailureText();
  const { maxFileBytes } = useViewer();
  const [items, setItems] = useState<Upload[]>(() =>
    files.map((file, index) => ({ key: String(index), file, state: "waiting", share: 0 })),
  );
  const [busy, setBusy] = useState(false);
  const running = useRef<AbortController>(null);
  useEffect(() => () => running.current?.abort(), []);
  useEffect(() => {
    if (!busy) return;
    const warn = (event: Event): void => event.preventDefault();
    addEventListener("beforeunload", warn);
    return () => removeEventListener("beforeunload", warn);
  }, [busy]);

  async function send(upload: Upload, prepare: Parameters<Uploads["start"]>[0], signal: AbortSignal): Promise<boolean> {
    const update = (changes: Partial<Upload>): void =>
      setItems((all) => all.map((each) => (each.key === upload.key ? { ...each, ...changes } : each)));
    if (upload.state === "stored") return true;
    if (upload.file.size > maxFileBytes) {
      update({ state: "failed", error: t("tooLarge", { limit: formatSize(maxFileBytes) }) });
      return false;
    }
    update({ state: "sending", share: 0, error: undefined });
    try {
      const destination = await prepare(upload);
      const stored = await sendFile(upload.file, destination, (share) => update({ share }), signal);
      update({ state: "stored", share: 1, note: await afterwards?.(upload, stored) });
      return true;
    } catch (error) {
      update({ state: "failed", error: describe(error as Failure) });
      return false;
    }
  }

  return {
    items,
    busy,
    finished: items.every((upload) => upload.state === "stored"),
    remove: (upload) => setItems(items.filter((each) => each !== upload)),
    async start(prepare, sequences = items.map((upload) => [[upload]])) {
      running.current = new AbortController();
      const { signal } = running.current;
      const queue = [...sequences];
      setBusy(true);
      const lanes = Array.from({ length: AT_ONCE }, async () => {
        for (let sequence = queue.shift(); sequence; sequence = queue.shift()) {
          let goesOn = true;
          for (const revision of sequence)
            for (const upload of goesOn ? revision : [])
              if (signal.aborted || !(await send(upload, prepare, signal))) goesOn = false;
        }
      });
      await Promise.all(lanes);
      await reloadData();
      setBusy(false);
    },
  };
}
