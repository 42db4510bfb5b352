"use client";

import { useTranslations } from "next-intl";
import { type ComponentType, type ReactNode, useEffect, useState } from "react";
import { Loading } from "@/components/ui/table";
import { previewKind } from "@/domain/files/preview-kind";
import { NoPreview } from "./no-preview";
import { knownObstacle, type Obstacle, type PreviewProps, type ViewerProps } from "./viewer";

const viewers = {
  pdf: () => import("./pdf/pdf-viewer"),
  image: () => import("./picture/picture-viewer"),
  tiff: () => import("./tiff/tiff-viewer"),
  text: () => import("./text/text-viewer"),
  docx: () => import("./docx/docx-viewer"),
  comparison: () => import("./compare/comparison-viewer"),
};

/** Not React's `lazy`, which on a poor connection would take the whole page down with it. */
function LazyViewer({ kind, ...props }: ViewerProps & { kind: keyof typeof viewers }): ReactNode {
  const { onObstacle } = props;
  const [loaded, setLoaded] = useState<{ default: ComponentType<ViewerProps> }>();
  useEffect(() => void viewers[kind]().then(setLoaded, onObstacle), [kind, onObstacle]);
  return loaded ? <loaded.default {...props} /> : <Loading />;
}

function Attempt(props: PreviewProps): ReactNode {
  const [met, setMet] = useState<Obstacle>();
  const kind = props.comparison ? "comparison" : previewKind(props.file.mediaType);
  const obstacle = knownObstacle(props.file) ?? met;
  if (kind && !obstacle) return <LazyViewer {...props} kind={kind} onObstacle={setMet} />;
  return <NoPreview obstacle={obstacle ?? "type"} onRetry={() => setMet(undefined)} />;
}

/** Shows a file, or says why it cannot. For those who hold `document.download`. */
export function Preview(props: PreviewProps): ReactNode {
  const t = useTranslations("preview");
  // A gallery stays as it is, in full screen too, from one of its photos to the next.
  const shown = props.comparison?.versions.map(({ file }) => file) ?? props.gallery?.photos ?? [props.file];
  return (
    <section aria-label={t("title")} className="min-w-0">
      <Attempt key={shown.map(({ id }) => id).join()} {...props} />
    </section>
  );
}
