import contentDisposition from "content-disposition";

export function attachmentHeader(name: string): string {
  return contentDisposition(name, { fallback: name.replace(/[^\x20-\x7e]/g, "_") });
}

/** Pulls a chunk only when the client has taken the last one, and stops the source when the client leaves. */
function streamOf(chunks: AsyncIterable<Uint8Array>): ReadableStream<Uint8Array> {
  const source = chunks[Symbol.asyncIterator]();
  return new ReadableStream(
    {
      async pull(controller) {
        const next = await source.next();
        if (next.done) controller.close();
        else controller.enqueue(next.value);
      },
      cancel: async () => void (await source.return?.()),
    },
    { highWaterMark: 0 },
  );
}

export function attachment(name: string, contentType: string, chunks: AsyncIterable<Uint8Array>): Response {
  return new Response(streamOf(chunks), {
    headers: { "content-type": contentType, "content-disposition": attachmentHeader(name) },
  });
}
