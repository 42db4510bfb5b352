import { FindState, type PDFViewer } from "pdfjs-dist/legacy/web/pdf_viewer.mjs";
import { useEffect, useState } from "react";
import { type Finding, queryFrom } from "../frame/find-bar";
import { phrasesOf, type Query } from "../frame/find-text";

interface Progress {
  state?: number;
  matchesCount: { current: number; total: number };
}

function find(viewer: PDFViewer | undefined, query: Query, how: { type: string; findPrevious?: boolean }): void {
  viewer?.eventBus.dispatch("find", { query: phrasesOf(query), highlightAll: true, ...how });
}

export function usePdfFinding(viewer: PDFViewer | undefined, words: string | undefined): Finding {
  const [query, onQuery] = useState(queryFrom(words));
  const [found, setFound] = useState<Finding["found"]>();

  useEffect(() => {
    const onProgress = ({ state, matchesCount }: Progress): void =>
      setFound(state === FindState.PENDING ? undefined : matchesCount);
    // The listeners end with the viewer, whose bus this is.
    for (const event of ["updatefindcontrolstate", "updatefindmatchescount"]) viewer?.eventBus.on(event, onProgress);
  }, [viewer]);

  // Finding reads every page, so it waits for something to find.
  useEffect(() => {
    if (query?.text.trim()) find(viewer, query, { type: "" });
    else viewer?.eventBus.dispatch("findbarclose", {});
  }, [viewer, query]);

  function step(by: 1 | -1): void {
    if (query?.text.trim()) find(viewer, query, { type: "again", findPrevious: by < 0 });
  }
  return { query, onQuery, found, step };
}
