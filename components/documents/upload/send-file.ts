import { failureFrom } from "@/components/api/failure";
import { api } from "@/components/api/trpc";

export interface Destination {
  documentId: string;
  revision?: string;
  draft?: boolean;
}

/** XMLHttpRequest, because `fetch` reports no upload progress. */
export async function sendFile(
  file: File,
  to: Destination,
  onProgress: (share: number) => void,
  signal: AbortSignal,
): Promise<{ id: string }> {
  // Renews an expired access token now, not after the whole file has been refused.
  await api.auth.sessions.keepAlive.mutate();
  signal.throwIfAborted();
  const query = new URLSearchParams({ name: file.name, revision: to.revision ?? "", draft: String(Boolean(to.draft)) });
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.open("POST", `/api/documents/${to.documentId}/files?${query}`);
    request.setRequestHeader("content-type", "application/octet-stream");
    request.upload.onprogress = ({ loaded, total }) => onProgress(total ? loaded / total : 1);
    request.onloadend = () =>
      request.status === 201 ? resolve(JSON.parse(request.responseText)) : reject(failureFrom(request.responseText));
    signal.addEventListener("abort", () => request.abort());
    request.send(file);
  });
}
