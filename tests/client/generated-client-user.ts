// openapi.test.ts compiles and runs this beside the types that it has generated.
import createClient from "openapi-fetch";
import type { paths } from "./bollard.js";

const { BOLLARD_URL: baseUrl, BOLLARD_PASSWORD: password = "" } = process.env;

function dataOf<T>({ data, error }: { data?: T; error?: unknown }): T {
  if (data === undefined) throw new Error(JSON.stringify(error));
  return data;
}

const stranger = createClient<paths>({ baseUrl });
const session = dataOf(await stranger.POST("/api/trpc/auth.login", { body: { username: "admin", password } }));
const api = createClient<paths>({ baseUrl, headers: { authorization: `Bearer ${session.result.data.accessToken}` } });

const drawing = { project: "PORT3", contract: "C1", number: "C1-DWG-0001", title: "Quay wall" };
const { id } = dataOf(await api.POST("/api/trpc/documents.create", { body: drawing })).result.data;

// The generator types a binary body as a string.
const raw = (type: string) => ({
  body: "",
  bodySerializer: () => Uint8Array.of(0, 255, 254, 10),
  headers: { "content-type": type },
});
const header = { "Bollard-File-Name": encodeURIComponent("แบบ.bin") };
const file = dataOf(
  await api.POST("/api/documents/{id}/files", {
    params: { path: { id }, query: { revision: "A" }, header },
    ...raw("application/octet-stream"),
  }),
);

const tus = { "Tus-Resumable": "1.0.0" } as const;
const metadata = `documentId ${btoa(id)},name ${btoa("pieces.bin")},revision ${btoa("B")}`;
const begun = await api.POST("/api/uploads", {
  params: { header: { ...tus, "Upload-Length": 4, "Upload-Metadata": metadata } },
});
const uploadId = begun.response.headers.get("Location")?.split("/").at(-1) ?? "";
const finished = await api.PATCH("/api/uploads/{id}", {
  params: { path: { id: uploadId }, header: { ...tus, "Upload-Offset": 0 } },
  ...raw("application/offset+octet-stream"),
});

async function download(id: string): Promise<number[]> {
  const answer = await api.GET("/api/files/{id}", { params: { path: { id } }, parseAs: "arrayBuffer" });
  return [...new Uint8Array(dataOf(answer))];
}

const { items } = dataOf(await api.POST("/api/trpc/documents.list", { body: { project: "PORT3" } })).result.data;
const repeated = await api.POST("/api/trpc/documents.create", { body: drawing });

console.log(
  JSON.stringify({
    stranger: (await stranger.POST("/api/trpc/auth.me")).error?.error.data.reason,
    stored: file.name,
    listed: items.map(({ number, revision }) => [number, revision]),
    downloaded: [await download(file.id), await download(finished.response.headers.get("Bollard-File-Id") ?? "")],
    repeated: [repeated.response.status, repeated.error?.error.data.reason],
  }),
);

// @ts-expect-error: a document needs a title
export const untitled = () => api.POST("/api/trpc/documents.create", { body: { project: "PORT3" } });
// @ts-expect-error: there is no such reason
export const unknownReason = repeated.error?.error.data.reason === "NO_SUCH_REASON";
