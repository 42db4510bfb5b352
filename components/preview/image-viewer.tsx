import { type ReactNode, useEffect, useState } from "react";
import { Loading } from "@/components/ui/table";
import { type Size, Stage } from "./stage";
import { fetchBytes, type ViewerProps } from "./viewer";

/** Fetched rather than linked, because an `img` can neither renew a token nor say why it failed. */
export default function ImageViewer({ file: { id, name, mediaType }, onObstacle }: ViewerProps): ReactNode {
  const [picture, setPicture] = useState<Size & { url: string }>();

  useEffect(() => {
    const left = new AbortController();
    fetchBytes(id, left.signal).then(
      (bytes) => {
        if (left.signal.aborted) return;
        const url = URL.createObjectURL(new Blob([bytes], { type: mediaType }));
        left.signal.addEventListener("abort", () => URL.revokeObjectURL(url));
        const image = new Image();
        image.onload = () => setPicture({ url, width: image.naturalWidth, height: image.naturalHeight });
        image.onerror = () => left.signal.aborted || onObstacle("damaged");
        image.src = url;
      },
      (failure) => left.signal.aborted || onObstacle(failure),
    );
    return () => left.abort();
  }, [id, mediaType, onObstacle]);

  if (!picture) return <Loading />;
  return (
    <Stage name={name} size={picture} maxFit={1}>
      {() => <img src={picture.url} alt={name} className="size-full" />}
    </Stage>
  );
}
