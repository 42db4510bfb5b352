import { useQuery } from "@tanstack/react-query";
import { type Outputs, trpc } from "@/components/api/trpc";
import type { DocumentDetail, FileDetail, Revision } from "./document-detail";

const LONGEST_PAUSE_SECONDS = 30;

const isPending = ({ scanState, textState }: FileDetail): boolean =>
  scanState === "held" || (scanState !== "infected" && textState === "waiting");

const anyPending = (revisions: Revision[]): boolean => revisions.some(({ files }) => files.some(isPending));

/** Follows files that wait for the scanner or the index, without the audited view that fetching the document would be. */
export function useFileStates(document: DocumentDetail): DocumentDetail {
  const updated = (states: Outputs["documents"]["fileStates"] = []): Revision[] =>
    document.revisions.map((revision) => ({
      ...revision,
      files: revision.files.map((file) =>
        isPending(file) ? { ...file, ...states.find(({ id }) => id === file.id) } : file,
      ),
    }));
  const { data } = useQuery(
    trpc.documents.fileStates.queryOptions(
      { id: document.id },
      {
        enabled: anyPending(document.revisions),
        // Ever more slowly, since after an import the queue can be hours long. A refusal is not asked for again.
        refetchInterval: ({ state }) =>
          !state.error?.data &&
          anyPending(updated(state.data)) &&
          Math.min(1 + state.dataUpdateCount, LONGEST_PAUSE_SECONDS) * 1000,
      },
    ),
  );
  return { ...document, revisions: updated(data) };
}
