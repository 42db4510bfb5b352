import { z } from "zod";
import { FILE_NAME_HEADER } from "@/domain/files/name-header";
import { exportQuery as auditQuery } from "@/server/features/audit/export-records";
import { exportQuery as registerQuery } from "@/server/features/documents/export/export-register";
import { askedFile } from "@/server/features/documents/files/upload-route";
import { zipQuery } from "@/server/features/documents/zip/zip-route";
import { importQuery } from "@/server/features/imports/options";
import { FILE_ID_HEADER, TUS_PATH, TUS_VERSION } from "@/server/platform/http/tus-headers";
import { tableContentType } from "@/server/platform/tables/write-table";
import { id } from "@/server/platform/text/fields";
import { schemaOf } from "../contract";
import { BYTES, contentOf, json, type Operation, openEnded, type Paths, parametersOf, REFUSALS, TEXT } from "./parts";

type Rest = Omit<Operation, "operationId" | "description" | "tags">;

function route(operationId: string, description: string, { responses, ...rest }: Rest): Operation {
  return {
    operationId,
    description,
    tags: operationId.split(".", 1),
    ...rest,
    responses: { ...responses, ...REFUSALS },
  };
}

const byId = parametersOf("path", z.object({ id }));
const inQuery = (fields: z.ZodRawShape): object[] => parametersOf("query", z.object(fields));
const inHeaders = (fields: z.ZodRawShape): object[] => parametersOf("header", z.object(fields));
const body = (schema: object, type: string): object => ({ required: true, ...contentOf(schema, type) });
const form = (fields: z.ZodObject): object =>
  body(schemaOf(fields, "input") ?? {}, "application/x-www-form-urlencoded");
const bytes = (description: string, ...types: string[]): object => ({ description, ...contentOf(BYTES, ...types) });
const withHeaders = (description: string, ...names: string[]): object => ({
  description,
  headers: Object.fromEntries(names.map((name) => [name, { schema: TEXT }])),
});

const ANY_FILE = "application/octet-stream";
const storedFile = z.object({ id, name: z.string(), size: z.int(), sha256: z.string() });
const download: Rest = {
  parameters: [...byId, ...inHeaders({ Range: z.string().optional(), "If-Range": z.string().optional() })],
  responses: {
    200: bytes("The file", ANY_FILE, "application/pdf"),
    206: bytes("The range", ANY_FILE, "application/pdf"),
  },
};
const zip = { 200: bytes("A ZIP", "application/zip") };
const table = { 200: bytes("The table", ...Object.values(tableContentType)) };
const report = { 200: { description: "Each row as it was understood, and each error", ...json({ type: "object" }) } };
const tus = inHeaders({ "Tus-Resumable": z.literal(TUS_VERSION) });
const PROGRESS = ["Upload-Offset", "Upload-Expires", FILE_ID_HEADER];

/** The routes that are for programs. A test holds this list against app/api. */
export const routePaths: Paths = {
  "/api/documents/{id}/files": {
    post: route("files.upload", "Adds a file. A new `revision` opens one, which with `draft=true` is a draft.", {
      parameters: [
        ...byId,
        ...inQuery({ revision: askedFile.revision, draft: askedFile.draft }),
        ...inHeaders({
          [FILE_NAME_HEADER]: z.string().describe("In percent-encoded UTF-8"),
          "Content-Digest": z.string().optional().describe("`sha-256=:BASE64:`, which is then checked"),
        }),
      ],
      requestBody: body(BYTES, ANY_FILE),
      responses: { 201: { description: "Stored", ...json(openEnded(schemaOf(storedFile, "output"))) } },
    }),
  },
  "/api/files/{id}": { get: route("files.download", "Needs `document.download`.", download) },
  "/api/files/{id}/preview": { get: route("files.preview", "A download that is recorded as a preview.", download) },
  [TUS_PATH]: {
    post: route("uploads.begin", "Begins an upload in pieces, by [tus](https://tus.io/protocols/resumable-upload).", {
      parameters: [
        ...tus,
        ...inHeaders({
          "Upload-Length": z.int().min(0),
          "Upload-Metadata": z
            .string()
            .describe("`documentId`, `name`, and perhaps `revision` and `draft`, as `KEY BASE64`, comma-separated"),
        }),
      ],
      responses: { 201: withHeaders("Begun. `Location` ends in the upload's id", "Location", "Upload-Expires") },
    }),
  },
  [`${TUS_PATH}/{id}`]: {
    head: route("uploads.offset", "Says where to go on, and stops a request that is still sending.", {
      parameters: [...byId, ...tus],
      responses: { 200: withHeaders("How much is stored", "Upload-Length", ...PROGRESS) },
    }),
    patch: route("uploads.append", `Sends a piece. The answer to the last has \`${FILE_ID_HEADER}\`.`, {
      parameters: [...byId, ...tus, ...inHeaders({ "Upload-Offset": z.int().min(0) })],
      requestBody: body(BYTES, "application/offset+octet-stream"),
      responses: { 204: withHeaders("Stored", ...PROGRESS) },
    }),
    delete: route("uploads.end", "Gives up an unfinished upload.", {
      parameters: [...byId, ...tus],
      responses: { 204: { description: "Removed" } },
    }),
  },
  "/api/transmittals/{id}/receipt": {
    get: route("transmittals.receipt", "The signed receipt.", {
      parameters: byId,
      responses: { 200: { description: "A JWS", ...contentOf(TEXT, "application/jose") } },
    }),
  },
  "/api/transmittals/{id}/files": {
    get: route("transmittals.files", "Its files, with the receipt.", { parameters: byId, responses: zip }),
  },
  "/api/exports/files": {
    post: route("exports.files", "Needs `document.download`.", { requestBody: form(zipQuery), responses: zip }),
  },
  "/api/exports/register": {
    post: route("exports.register", "Needs `document.read`.", { requestBody: form(registerQuery), responses: table }),
  },
  "/api/exports/audit": {
    get: route("exports.audit", "Needs `audit.read`.", {
      parameters: parametersOf("query", auditQuery),
      responses: { 200: bytes("The table, or the signed export", "*/*") },
    }),
  },
  "/api/exports/access-review": {
    get: route("exports.accessReview", "Needs `access.grant` in the scope, which is named as for `access.review`.", {
      parameters: inQuery({
        level: z.enum(["global", "organization", "project", "contract"]),
        organization: z.string().optional(),
        project: z.string().optional(),
        contract: z.string().optional(),
        flagged: z.stringbool().optional(),
        format: z.enum(["csv", "xlsx"]).optional(),
      }),
      responses: table,
    }),
  },
  "/api/imports/users": {
    post: route("imports.users", "The body is a table. Needs `user.manage`.", {
      parameters: parametersOf("query", importQuery.partial()),
      requestBody: body(BYTES, ANY_FILE),
      responses: report,
    }),
  },
  "/api/imports/register": {
    post: route("imports.register", "Plans an import, for `registerImport` to carry out. Needs `document.import`.", {
      parameters: parametersOf("query", importQuery.partial()),
      requestBody: body(
        {
          type: "object",
          properties: { table: BYTES, files: { ...TEXT, description: "JSON: `[{path, size, sha256?}]`" } },
          required: ["table", "files"],
        },
        "multipart/form-data",
      ),
      responses: report,
    }),
  },
  "/api/health": {
    get: route("health.check", "Answers 503 while Bollard cannot serve.", {
      security: [],
      responses: {
        200: {
          description: "It can serve",
          ...json({
            type: "object",
            properties: { status: TEXT, degraded: { type: "array", items: TEXT } },
            required: ["status"],
          }),
        },
      },
    }),
  },
};
