import { type ReactNode, useCallback, useState } from "react";
import { Loading } from "@/components/ui/table";
import { within } from "../frame/pager";
import { NoPreview } from "../no-preview";
import { thumbnailOf } from "../sheets/sheet";
import { Stage } from "../sheets/stage";
import { useOpened } from "../use-opened";
import type { ViewerProps } from "../viewer";
import { openPicture } from "./open-picture";

export default function PictureViewer({ file, gallery, onObstacle }: ViewerProps): ReactNode {
  const { id, name } = file;
  const [photos] = useState(gallery?.photos ?? [file]);
  const [attempt, setAttempt] = useState(0);
  const open = useCallback((signal: AbortSignal) => openPicture(id, signal), [id, attempt]);
  // One bad photo does not close a gallery.
  const { value: picture, obstacle } = useOpened(open, gallery ? undefined : onObstacle);
  const drawThumbnail = useCallback(
    (page: number, signal: AbortSignal) =>
      thumbnailOf((_, done) => openPicture(photos[page - 1]?.id ?? "", done), page, signal),
    [photos],
  );
  return (
    <Stage
      panes={[{ name, show: () => <img src={picture?.url} alt={name} className="size-full" /> }]}
      size={picture}
      maxFit={1}
      instead={obstacle ? <NoPreview obstacle={obstacle} onRetry={() => setAttempt(attempt + 1)} /> : <Loading />}
      note={gallery && name}
      drawThumbnail={drawThumbnail}
      paging={
        gallery && {
          page: photos.findIndex((photo) => photo.id === id) + 1,
          count: photos.length,
          photos: photos.map((photo) => photo.name),
          goTo: (page) => gallery.onShow(photos[within(page, photos.length) - 1] ?? file),
        }
      }
    />
  );
}
