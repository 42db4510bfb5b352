export interface Destination {
  documentId: string;
  revision?: string;
  draft?: boolean;
}

/** Goes on where an earlier try with the same file and destination broke off. Aborting discards what was sent. */
export async function sendFile(
  file: File,
  to: Destination,
  onProgress: (share: number) => void,
  signal: AbortSignal,
): Promise<{ id: string }> {
  const { sendInPieces } = await import("@/components/api/send-in-pieces");
  const metadata = {
    documentId: to.documentId,
    name: file.name,
    revision: to.revision ?? "",
    draft: String(Boolean(to.draft)),
  };
  return sendInPieces(file, metadata, onProgress, signal);
}
