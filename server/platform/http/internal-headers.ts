// Set by the entry server or the middleware on each request, over whatever the client sent.
export const REQUEST_ID_HEADER = "x-request-id";
export const ADDRESS_HEADER = "x-bollard-address";
export const HOST_HEADER = "x-bollard-host";
export const PATH_HEADER = "x-bollard-path";
