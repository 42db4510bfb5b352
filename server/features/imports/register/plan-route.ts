import { z } from "zod";
import type { ActorContext } from "@/server/guard/context";
import { AppError } from "@/server/platform/errors/app-error";
import { parseInput } from "@/server/platform/errors/describe";
import { optionsInQuery, tableInBody } from "../options";
import { reportResponse } from "../report";
import type { Folder } from "./folder";
import { planImport } from "./plan-import";

const listedFile = z.strictObject({
  path: z.string().min(1).max(4096),
  size: z.int().min(0),
  sha256: z.hash("sha256").optional(),
});

export type ListedFile = z.output<typeof listedFile>;

/** A browser's word for what its folder holds. Each file is checked again when it is uploaded. */
function listedFolder(files: readonly ListedFile[]): Folder {
  const byPath = new Map(files.map((file) => [file.path, file]));
  return {
    paths: [...byPath.keys()],
    async inspect(path) {
      const { size, sha256 } = byPath.get(path) as ListedFile;
      return { size, head: async () => undefined, sha256: async () => sha256 };
    },
  };
}

async function readForm(ctx: ActorContext, request: Request): Promise<{ table: Buffer; files: unknown }> {
  const body = (await tableInBody(ctx, request)) as Buffer<ArrayBuffer>;
  try {
    const headers = { "content-type": request.headers.get("content-type") ?? "" };
    const form = await new Response(body, { headers }).formData();
    const table = Buffer.from(await (form.get("table") as Blob).arrayBuffer());
    return { table, files: JSON.parse(form.get("files") as string) };
  } catch {
    throw new AppError("IMPORT_FORM_EXPECTED");
  }
}

export async function handlePlan(ctx: ActorContext, request: Request): Promise<Response> {
  const options = optionsInQuery(request);
  const { table, ...listing } = await readForm(ctx, request);
  const limit = ctx.settings.MAX_IMPORT_ROWS;
  if (Array.isArray(listing.files) && listing.files.length > limit)
    throw new AppError("FOLDER_TOO_LARGE", { values: { limit } });
  const { files } = parseInput(z.object({ files: z.array(listedFile) }), listing);
  const plan = await planImport(ctx, table, listedFolder(files), options);
  return reportResponse(plan);
}
