import { createTRPCClient, httpLink, type TRPCClient } from "@trpc/client";
import type { inferRouterInputs, inferRouterOutputs } from "@trpc/server";
import { authorize, type Credentials, type Fetch } from "./authorize.js";
import { createFiles, type Files, type StoredFile } from "./files.js";
import { patiently } from "./patience.js";
import type { AppRouter } from "./procedures.js";
import { type ResumableUpload, sendInPieces } from "./resumable.js";

export { type BollardError, isBollardError, reasonOf } from "./errors.js";
export type { Download, StoredFile, Upload } from "./files.js";
export type { AppRouter, Reason } from "./procedures.js";
export type { ResumableUpload } from "./resumable.js";
export type Inputs = inferRouterInputs<AppRouter>;
export type Outputs = inferRouterOutputs<AppRouter>;

export type ClientOptions = Credentials & {
  /** The site's PUBLIC_URL. */
  url: string;
  fetch?: Fetch;
};

interface List<Input, Item> {
  query(input: Input): Promise<{ items: Item[]; nextCursor: string | null }>;
}

/** Every item of a list, from `cursor` if one is given. A page is fetched only when the one before it has been read. */
async function* paginate<Input, Item>(
  list: List<Input, Item>,
  ...[input]: undefined extends Input ? [input?: NoInfer<Input>] : [input: NoInfer<Input>]
): AsyncGenerator<Item> {
  let page = await list.query(input as Input);
  yield* page.items;
  while (page.nextCursor) {
    page = await list.query({ ...input, cursor: page.nextCursor } as Input);
    yield* page.items;
  }
}

export type Client = TRPCClient<AppRouter> &
  Files & {
    paginate: typeof paginate;
    /** As `upload`, but in pieces, and it goes on by itself after a lost connection or a restart of the server. */
    uploadResumably(documentId: string, file: ResumableUpload): Promise<StoredFile>;
  };

export function createClient(options: ClientOptions): Client {
  const { origin: url } = new URL(options.url);
  const send = authorize(url, options, patiently(options.fetch ?? fetch));
  // Queries go by POST too, which keeps search words out of addresses, and so out of proxies' logs.
  const link = httpLink<AppRouter>({ url: `${url}/api/trpc`, fetch: send, methodOverride: "POST" });
  const procedures = createTRPCClient<AppRouter>({ links: [link] });

  async function uploadResumably(documentId: string, file: ResumableUpload): Promise<StoredFile> {
    const id = await sendInPieces(url, send, documentId, file);
    const { revisions } = await procedures.documents.get.query({ id: documentId }, { signal: file.signal });
    const stored = revisions.flatMap(({ files }) => files).find((each) => each.id === id);
    if (!stored) throw new Error(`File ${id} was stored, but its document no longer shows it`);
    return { id, name: stored.name, size: stored.size, sha256: stored.sha256 };
  }

  const additions = { ...createFiles(url, send), paginate, uploadResumably };
  return new Proxy(additions, {
    get: (own, name) => Reflect.get(Object.hasOwn(own, name) ? own : procedures, name),
  }) as Client;
}
