import { type Failure, requireOk } from "@/components/api/failure";
import { sessionFetch } from "@/components/api/session";
import type { Outputs } from "@/components/api/trpc";

export type PreviewedFile = Pick<
  Outputs["documents"]["get"]["revisions"][number]["files"][number],
  "id" | "name" | "size" | "mediaType" | "scanState"
>;

/** Why there is no preview: something about the file, or a request that failed and may be tried again. */
export type Obstacle = "held" | "infected" | "tooLarge" | "password" | "damaged" | Failure;

export interface ViewerProps {
  file: PreviewedFile;
  onObstacle(obstacle: Obstacle): void;
}

/** The whole file, or the bytes from `start` up to but excluding `end`. */
export async function fetchBytes(
  id: string,
  signal: AbortSignal,
  range?: { start: number; end: number },
): Promise<ArrayBuffer> {
  const headers = range && { range: `bytes=${range.start}-${range.end - 1}` };
  const response = await requireOk(await sessionFetch(`/api/files/${id}/preview`, { headers, signal }));
  const bytes = await response.arrayBuffer();
  // A proxy may drop the Range header, and the answer is then the whole file.
  return range && response.status === 200 ? bytes.slice(range.start, range.end) : bytes;
}
