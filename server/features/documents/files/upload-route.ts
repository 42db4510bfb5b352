import { createHash } from "node:crypto";
import { z } from "zod";
import { FILE_NAME_HEADER } from "@/domain/files/name-header";
import { fileName } from "@/server/features/file-store/file-name";
import { noteActivity, requireUnended } from "@/server/guard/caller/lifetime";
import type { SessionContext } from "@/server/guard/context";
import { AppError } from "@/server/platform/errors/app-error";
import { parseInput } from "@/server/platform/errors/describe";
import { refuseInAddress } from "@/server/platform/http/address-input";
import { streamBody } from "@/server/platform/http/read-body";
import { dayInEitherEra, id } from "@/server/platform/text/fields";
import { revisionLabel } from "../schemas";
import { addFile } from "./add-file";

/** RFC 9530. One digest that we know is enough; a header with none would check nothing, so it is refused. */
const contentDigest = z.string().transform((header, check) => {
  const [, bits, base64] = /(?:^|,)\s*sha-(256|512)=:([A-Za-z0-9+/]+={0,2}):/i.exec(header) ?? [];
  if (base64) return { algorithm: `sha${bits}`, expected: Buffer.from(base64, "base64").toString("hex") };
  check.addIssue("validation.digest");
  return z.NEVER;
});

export const askedFile = { name: fileName, revision: revisionLabel.optional(), draft: z.stringbool().optional() };

const upload = z.object({
  id,
  ...askedFile,
  revisionDate: dayInEitherEra.optional(),
  importId: id.optional(),
  "Content-Digest": contentDigest.optional(),
});

async function* checked(
  chunks: AsyncIterable<Uint8Array>,
  digest: z.output<typeof contentDigest>,
): AsyncGenerator<Uint8Array> {
  const hash = createHash(digest.algorithm);
  for await (const chunk of chunks) {
    hash.update(chunk);
    yield chunk;
  }
  if (hash.digest("hex") !== digest.expected) throw new AppError("DIGEST_MISMATCH");
}

/** A form's envelope, or a compressed body, would be stored as if it were the file. */
function isWrapped(headers: Headers): boolean {
  const encoding = headers.get("content-encoding") || "identity";
  return /^multipart\/form-data/i.test(headers.get("content-type") ?? "") || encoding.toLowerCase() !== "identity";
}

function nameInHeader(headers: Headers): string | undefined {
  const sent = headers.get(FILE_NAME_HEADER);
  if (sent === null) return undefined;
  try {
    // Node reads a header as Latin-1, so Thai that was sent as it is would be stored as other letters.
    if (/^[ -~]*$/.test(sent)) return decodeURIComponent(sent);
  } catch {
    // Refused below.
  }
  throw new AppError("INVALID_INPUT", { field: "name", cause: "percentEncoded" });
}

export async function handleUpload(ctx: SessionContext, request: Request, params: { id?: unknown }): Promise<Response> {
  refuseInAddress(ctx.settings, request, "name");
  const query = new URL(request.url).searchParams;
  const input = parseInput(upload, {
    id: params.id,
    name: nameInHeader(request.headers) ?? query.get("name") ?? undefined,
    revision: query.get("revision") || undefined,
    draft: query.get("draft") ?? undefined,
    revisionDate: query.get("revisionDate") || undefined,
    importId: query.get("importId") || undefined,
    "Content-Digest": request.headers.get("content-digest") ?? undefined,
  });
  if (isWrapped(request.headers)) throw new AppError("RAW_BODY_EXPECTED");
  const limit = ctx.settings.MAX_FILE_BYTES;
  const body = streamBody(request, limit, new AppError("FILE_TOO_LARGE", { values: { limit } }));
  const announced = Number(request.headers.get("content-length"));
  const digest = input["Content-Digest"];
  const file = await addFile(ctx, {
    documentId: input.id,
    name: input.name,
    revision: input.revision,
    draft: input.draft,
    revisionDate: input.revisionDate,
    importId: input.importId,
    chunks: digest ? checked(body, digest) : body,
    // One that is too large is told so by `streamBody`.
    announced: announced <= limit ? announced : undefined,
    whileArriving: () => requireUnended(ctx).then(() => noteActivity(ctx)),
    confirm: () => requireUnended(ctx),
  });
  return Response.json(file, { status: 201, headers: { location: `/api/files/${file.id}` } });
}
