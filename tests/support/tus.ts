import { Refusal } from "./client";

export const TUS = { "tus-resumable": "1.0.0" };
export const PIECE = { ...TUS, "content-type": "application/offset+octet-stream" };

export const beginning = (size, metadata) => ({
  ...TUS,
  "upload-length": String(size),
  "upload-metadata": Object.entries({ name: "file.txt", ...metadata })
    .map(([key, value]) => `${key} ${Buffer.from(String(value)).toString("base64")}`)
    .join(),
});

export async function stateOf(response) {
  if (!response.ok) throw new Refusal(response, (await response.json()).error);
  const { headers } = response;
  return { offset: Number(headers.get("upload-offset")), fileId: headers.get("bollard-file-id") };
}

/** An upload that the test drives request by request. */
export function tusUpload(client, id) {
  const path = `/api/uploads/${id}`;
  const upload = {
    id,
    path,
    as: (other) => tusUpload(other, id),
    head: () => client.fetch(path, { method: "HEAD", headers: TUS }),
    state: () => upload.head().then(stateOf),
    end: () => client.fetch(path, { method: "DELETE", headers: TUS }).then(stateOf),
    patch: (offset, body, init) =>
      client
        .fetch(path, {
          method: "PATCH",
          body,
          ...init,
          headers: { ...PIECE, "upload-offset": `${offset}`, ...init?.headers },
        })
        .then(stateOf),
    /** A PATCH that sends these bytes and then stays open. */
    stall(offset, bytes) {
      const connection = new AbortController();
      const body = new ReadableStream({ start: (controller) => controller.enqueue(bytes) });
      const answer = upload.patch(offset, body, { signal: connection.signal });
      answer.catch(() => {});
      return { answer, drop: () => connection.abort() };
    },
  };
  return upload;
}

export async function beginTus(client, size, metadata) {
  const response = await client.fetch("/api/uploads", { method: "POST", headers: beginning(size, metadata) });
  const { fileId } = await stateOf(response);
  return { ...tusUpload(client, response.headers.get("location").split("/").at(-1)), fileId };
}
