export const TUS_PATH = "/api/uploads";
export const TUS_VERSION = "1.0.0";
export const FILE_ID_HEADER = "Bollard-File-Id";

export const isTusPath = (path: string): boolean => `${path}/`.startsWith(`${TUS_PATH}/`);

/** What a page of another origin must be allowed to send, and to read. */
export const tusCors = {
  sent: [
    "Tus-Resumable",
    "Upload-Length",
    "Upload-Metadata",
    "Upload-Offset",
    "X-HTTP-Method-Override",
    "X-Request-ID",
  ],
  read: [
    "Location",
    "Tus-Extension",
    "Tus-Max-Size",
    "Tus-Resumable",
    "Tus-Version",
    "Upload-Expires",
    "Upload-Length",
    "Upload-Metadata",
    "Upload-Offset",
    FILE_ID_HEADER,
  ],
};

/** For every answer, since the protocol wants some on OPTIONS and on refusals, which no handler of ours sees. */
export const tusHeaders = (maxBytes: number): Record<string, string> => ({
  "tus-resumable": TUS_VERSION,
  "tus-version": TUS_VERSION,
  "tus-extension": "creation,creation-with-upload,expiration,termination",
  "tus-max-size": String(maxBytes),
});
