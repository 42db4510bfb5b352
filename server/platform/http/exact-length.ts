import type { IncomingMessage, ServerResponse } from "node:http";

/** A route handler sets this in place of Content-Length, which Next drops, to have its bytes sent as they are. */
export const EXACT_LENGTH_HEADER = "x-bollard-length";

export function honourExactLength(request: IncomingMessage, response: ServerResponse): void {
  const setHeader = response.setHeader.bind(response);
  response.setHeader = (name, value): ServerResponse => {
    if (name !== EXACT_LENGTH_HEADER) return setHeader(name, value);
    // Next would gzip the body, even that of a range, whose offsets would then mean nothing.
    delete request.headers["accept-encoding"];
    return setHeader("content-length", String(value));
  };
}
