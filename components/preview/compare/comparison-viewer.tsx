import { useTranslations } from "next-intl";
import { type ReactNode, useCallback, useState } from "react";
import { Button } from "@/components/ui/button";
import { Loading } from "@/components/ui/table";
import { previewKind } from "@/domain/files/preview-kind";
import { within } from "../frame/pager";
import { openPicture } from "../picture/open-picture";
import { Painted } from "../sheets/painted";
import type { Sheets } from "../sheets/sheet";
import { type Pane, Stage } from "../sheets/stage";
import { Waiting } from "../sheets/waiting";
import { useOpened } from "../use-opened";
import type { Address, Comparison, PreviewedFile, ViewerProps } from "../viewer";
import { COLOURS } from "./colour-changes";
import { type Pair, pairSheets } from "./pair-sheets";

async function openSheets(
  file: PreviewedFile,
  signal: AbortSignal,
  onObstacle: ViewerProps["onObstacle"],
): Promise<Sheets> {
  const kind = previewKind(file.mediaType);
  if (kind === "image") {
    const picture = await openPicture(file.id, signal);
    return { count: 1, open: async () => picture };
  }
  if (kind === "tiff") {
    const { openTiff } = await import("../tiff/open-tiff");
    signal.throwIfAborted();
    return openTiff(file.id, signal);
  }
  const [{ openPdf }, { pdfSheets }] = await Promise.all([import("../pdf/open-pdf"), import("../pdf/pdf-sheets")]);
  signal.throwIfAborted();
  return pdfSheets(await openPdf(file, signal, onObstacle));
}

function Key({ colour, children }: { colour: readonly number[]; children: string }): ReactNode {
  return (
    <span className="flex items-center gap-1">
      <span className="size-3 rounded-sm forced-color-adjust-none" style={{ background: `rgb(${colour.join(" ")})` }} />
      {children}
    </span>
  );
}

function Pages({
  files,
  versions,
  overlay,
  onOverlay,
  address,
}: Comparison & { files: Sheets[]; address?: Address }): ReactNode {
  const t = useTranslations("preview");
  const [older, newer] = versions;
  const count = Math.max(...files.map((file) => file.count));
  const [page, setPage] = useState(within(address?.page ?? 1, count));
  const { value: pair, obstacle } = useOpened(
    useCallback((signal: AbortSignal) => pairSheets(files, page, signal), [files, page]),
  );
  const pane = (name: string, part: keyof Pair): Pane => ({
    name,
    show: (view) => pair && <Painted key={part} sheet={pair[part]} {...view} />,
  });
  const lacking = versions[files.findIndex((file) => file.count < page)];
  const note = (
    <div className="flex flex-wrap items-center gap-x-3 gap-y-1">
      <div className="flex gap-1">
        {[false, true].map((mode) => (
          <Button
            key={String(mode)}
            small
            look={mode === overlay ? "primary" : "plain"}
            aria-pressed={mode === overlay}
            onClick={() => onOverlay(mode)}
          >
            {t(mode ? "overlay" : "sideBySide")}
          </Button>
        ))}
      </div>
      {overlay && (
        <>
          <Key colour={COLOURS.removed}>{t("onlyIn", { name: older.name })}</Key>
          <Key colour={COLOURS.added}>{t("onlyIn", { name: newer.name })}</Key>
          <Key colour={COLOURS.unchanged}>{t("unchanged")}</Key>
        </>
      )}
      <span role="status" className="text-warning">
        {lacking && t("noSuchPage", { name: lacking.name, page })}
      </span>
    </div>
  );
  return (
    <Stage
      panes={overlay ? [pane(t("overlay"), "overlay")] : [pane(older.name, "older"), pane(newer.name, "newer")]}
      size={pair?.overlay}
      instead={<Waiting obstacle={obstacle} />}
      paging={{ page, count, goTo: (next) => setPage(within(next, count)) }}
      address={address}
      note={note}
    />
  );
}

export default function ComparisonViewer({ comparison, address, onObstacle }: ViewerProps): ReactNode {
  const [open] = useState(
    () => (signal: AbortSignal) =>
      Promise.all(comparison?.versions.map(({ file }) => openSheets(file, signal, onObstacle)) ?? []),
  );
  const { value: files } = useOpened(open, onObstacle);
  return files && comparison ? <Pages {...comparison} files={files} address={address} /> : <Loading />;
}
