import type { FileSummary } from "@/server/features/file-store/file-name";
import { refuseOverQuota } from "@/server/features/file-store/quota";
import { type Source, type StoredFile, storeFile } from "@/server/features/file-store/store-file";
import type { ActorContext } from "@/server/guard/context";
import { attachFiles } from "./attach-files";
import { type AskedDestination, chargedFor, type Destination, findDestination } from "./destination";
import { scanUpload } from "./scan/scan-upload";
import { openTypeGate } from "./types/type-gate";

export interface NewFile extends AskedDestination, Source {
  name: string;
  /** The last word before the file is attached; it throws to refuse. */
  confirm?(stored: StoredFile): Promise<void>;
}

/** The last steps of every upload, however its bytes came. */
export async function scanAndAttach(
  ctx: ActorContext,
  destination: Destination,
  stored: StoredFile & { name: string; mediaType: string },
  hooks: Pick<NewFile, "confirm"> & { alongside?(tx: ActorContext, attached: FileSummary): Promise<void> },
): Promise<FileSummary> {
  const scan = await scanUpload(ctx, destination, stored);
  await hooks.confirm?.(stored);
  const [attached] = await attachFiles(ctx, [{ destination, stored, scan }], hooks.alongside);
  return attached as FileSummary;
}

/** Resolves once the file and its row are both durable. */
export async function addFile(ctx: ActorContext, file: NewFile): Promise<FileSummary> {
  const destination = await findDestination(ctx, file);
  const { chunks, mediaType } = await openTypeGate(ctx, destination, file);
  const organizationId = chargedFor(ctx, destination.document);
  // Without a quota, a reservation would only cost a commit.
  const chargedTo = (await refuseOverQuota(ctx, organizationId)) ? organizationId : undefined;
  return storeFile(ctx, { ...file, chunks, chargedTo }, (stored) =>
    scanAndAttach(ctx, destination, { ...stored, name: file.name, mediaType: mediaType() }, file),
  );
}
