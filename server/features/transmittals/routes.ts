import { countNamesakes, pathInArchive, safeName } from "@/server/features/documents/archive-path";
import { noteOpened } from "@/server/features/documents/sent";
import { entryOf } from "@/server/features/documents/zip/entries";
import type { ZipEntry } from "@/server/features/documents/zip/write-zip";
import { writeZip } from "@/server/features/documents/zip/write-zip";
import type { SessionContext } from "@/server/guard/context";
import { guardedRoute } from "@/server/guard/doors/routes";
import { holdsOnTransmittal } from "@/server/guard/reach/transmittals";
import { AppError } from "@/server/platform/errors/app-error";
import { attachment, attachmentHeader } from "@/server/platform/http/attachment";
import { id } from "@/server/platform/text/fields";
import type { Transmittal } from "./find-transmittal";
import { deniedOn, findTransmittal, ownPart, readManifest, requireIssued } from "./find-transmittal";
import { signReceipt } from "./receipt/sign-receipt";

async function findAsked(ctx: SessionContext, params: { id?: unknown }): Promise<Transmittal & { number: string }> {
  const asked = id.safeParse(params.id).data;
  if (!asked) throw new AppError("NOT_FOUND");
  const transmittal = await findTransmittal(ctx, asked);
  requireIssued(transmittal);
  return transmittal as Transmittal & { number: string };
}

const receiptName = (number: string): string => safeName(`${number} receipt.jws`);

/** Whole or not at all: a file that can no longer be had breaks it off. */
async function* entriesOf(
  ctx: SessionContext,
  transmittal: Transmittal & { number: string },
  jws: string,
): AsyncGenerator<ZipEntry> {
  const { id, number } = transmittal;
  yield { path: receiptName(number), time: ctx.now(), size: jws.length, chunks: [Buffer.from(jws)] };
  const paths: string[] = [];
  for (const item of (await readManifest(ctx, id)).items) {
    for (const { id: fileId, name } of item.files) {
      // Items of two projects can have one number.
      const plain = { ...item, project: number, name, namesakes: 0 };
      const path = pathInArchive({ ...plain, namesakes: countNamesakes(paths, pathInArchive(plain)) });
      paths.push(pathInArchive(plain));
      yield await entryOf(ctx, fileId, path, `GET /api/transmittals/${id}/files`);
    }
  }
}

const reader = { kind: "permitted", permission: "document.read" } as const;

export const receiptRoute = guardedRoute(reader, async (ctx, _, params) => {
  const transmittal = await findAsked(ctx, params);
  // It holds all that the page shows, so it must be no way to read unnoticed.
  if (!ownPart(ctx, transmittal)?.recalledAt) await noteOpened(ctx, transmittal.id);
  const headers = {
    "content-type": "application/jose",
    "content-disposition": attachmentHeader(receiptName(transmittal.number)),
  };
  return new Response(await signReceipt(ctx, await findTransmittal(ctx, transmittal.id)), { headers });
});

export const filesRoute = guardedRoute(
  reader,
  async (ctx, _, params) => {
    const transmittal = await findAsked(ctx, params);
    if (!holdsOnTransmittal(ctx.actor, "document.download", transmittal))
      throw new AppError(ownPart(ctx, transmittal)?.recalledAt ? "RECALLED" : "FORBIDDEN", {
        denied: deniedOn(transmittal.id, "document.download"),
      });
    const jws = await signReceipt(ctx, transmittal);
    await noteOpened(ctx, transmittal.id);
    const entries = entriesOf(ctx, transmittal, jws);
    return attachment(safeName(`${transmittal.number}.zip`), "application/zip", writeZip(entries));
  },
  "export",
);
