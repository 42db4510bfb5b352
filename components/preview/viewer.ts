import { type Failure, requireOk } from "@/components/api/failure";
import { sessionFetch } from "@/components/api/session";
import type { Outputs } from "@/components/api/trpc";
import { type PreviewKind, previewKind } from "@/domain/files/preview-kind";

export type PreviewedFile = Pick<
  Outputs["documents"]["get"]["revisions"][number]["files"][number],
  "id" | "name" | "size" | "mediaType" | "scanState"
>;

type Cause = "type" | "held" | "infected" | "tooLarge" | "password" | "damaged";

/** Why there is no preview: something about the file, or a request that failed and may be tried again. */
export type Obstacle = Cause | Failure;

export class Unshowable extends Error {
  constructor(readonly why: Cause) {
    super(why);
  }
}

/** What the page's address asks for, and the way to keep it true. */
export interface Address {
  page: number;
  find?: string;
  onPage(page: number): void;
}

/** A file, under the name of its revision. */
export interface Version {
  name: string;
  file: PreviewedFile;
}

export interface Comparison {
  /** The older one first. */
  versions: [Version, Version];
  overlay: boolean;
  onOverlay(overlay: boolean): void;
}

export interface PreviewProps {
  file: PreviewedFile;
  address?: Address;
  /** The photos that the file is one of. */
  gallery?: { photos: PreviewedFile[]; onShow(photo: PreviewedFile): void };
  comparison?: Comparison;
}

export interface ViewerProps extends PreviewProps {
  onObstacle(obstacle: Obstacle): void;
}

/** These are fetched and decoded whole. */
const MAX_MIB: Partial<Record<PreviewKind, number>> = { image: 64, tiff: 64, docx: 32 };

export function knownObstacle({ scanState, mediaType, size }: PreviewedFile): Cause | undefined {
  if (scanState === "held" || scanState === "infected") return scanState;
  const kind = previewKind(mediaType);
  if (!kind) return "type";
  return size / 2 ** 20 > (MAX_MIB[kind] ?? Number.POSITIVE_INFINITY) ? "tooLarge" : undefined;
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
