"use client";

import { useTranslations } from "next-intl";
import { type ComponentType, type ReactNode, useEffect, useState } from "react";
import { Button } from "@/components/ui/button";
import { useFailureText } from "@/components/ui/failure-notice";
import { Empty, Loading } from "@/components/ui/table";
import { previewKind } from "@/domain/files/preview-kind";
import type { Obstacle, PreviewedFile, ViewerProps } from "./viewer";

const viewers = { pdf: () => import("./pdf-viewer"), image: () => import("./image-viewer") };

/** A picture is fetched and decoded whole. */
const MAX_IMAGE_BYTES = 64 * 2 ** 20;

function knownObstacle({ scanState, mediaType, size }: PreviewedFile): Obstacle | undefined {
  if (scanState === "held" || scanState === "infected") return scanState;
  return previewKind(mediaType) === "image" && size > MAX_IMAGE_BYTES ? "tooLarge" : undefined;
}

/** Not React's `lazy`, which on a poor connection would take the whole page down with it. */
function LazyViewer({ kind, file, onObstacle }: ViewerProps & { kind: keyof typeof viewers }): ReactNode {
  const [loaded, setLoaded] = useState<{ default: ComponentType<ViewerProps> }>();
  useEffect(() => void viewers[kind]().then(setLoaded, onObstacle), [kind, onObstacle]);
  return loaded ? <loaded.default file={file} onObstacle={onObstacle} /> : <Loading />;
}

function Attempt({ file }: { file: PreviewedFile }): ReactNode {
  const t = useTranslations("preview");
  const describe = useFailureText();
  const [met, setMet] = useState<Obstacle>();
  const kind = previewKind(file.mediaType);
  const obstacle = knownObstacle(file) ?? met;
  if (kind && !obstacle) return <LazyViewer kind={kind} file={file} onObstacle={setMet} />;
  return (
    <Empty>
      <p role="status" className="max-w-prose">
        {typeof obstacle === "object" ? describe(obstacle) : t(`none.${obstacle ?? "type"}`)}
      </p>
      {typeof obstacle === "object" && <Button onClick={() => setMet(undefined)}>{t("retry")}</Button>}
    </Empty>
  );
}

/** Shows a PDF or a picture, or says why it cannot. For those who hold `document.download`. */
export function Preview({ file }: { file: PreviewedFile }): ReactNode {
  const t = useTranslations("preview");
  return (
    <section aria-label={t("title")} className="min-w-0">
      <Attempt key={file.id} file={file} />
    </section>
  );
}
