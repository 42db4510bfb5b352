import { type ReactNode, useCallback, useState } from "react";
import { Loading } from "@/components/ui/table";
import { within } from "../frame/pager";
import { Painted } from "../sheets/painted";
import { type Sheets, thumbnailOf } from "../sheets/sheet";
import { Stage } from "../sheets/stage";
import { Waiting } from "../sheets/waiting";
import { useOpened } from "../use-opened";
import type { ViewerProps } from "../viewer";
import { openTiff } from "./open-tiff";

function Pages({ sheets: { count, open }, file, address }: ViewerProps & { sheets: Sheets }): ReactNode {
  const [page, setPage] = useState(within(address?.page ?? 1, count));
  const { value: sheet, obstacle } = useOpened(useCallback((signal: AbortSignal) => open(page, signal), [open, page]));
  const drawThumbnail = useCallback((number: number, signal: AbortSignal) => thumbnailOf(open, number, signal), [open]);
  return (
    <Stage
      panes={[{ name: file.name, show: (view) => sheet && <Painted sheet={sheet} {...view} /> }]}
      size={sheet}
      instead={<Waiting obstacle={obstacle} />}
      paging={{ page, count, goTo: (next) => setPage(within(next, count)) }}
      address={address}
      drawThumbnail={drawThumbnail}
    />
  );
}

export default function TiffViewer(props: ViewerProps): ReactNode {
  const { id } = props.file;
  const open = useCallback((signal: AbortSignal) => openTiff(id, signal), [id]);
  const { value: sheets } = useOpened(open, props.onObstacle);
  return sheets ? <Pages {...props} sheets={sheets} /> : <Loading />;
}
