import { inLanes } from "@/domain/imports/carry-out";
import type { NewFile } from "@/server/features/documents/files/add-file";
import { type Arrival, attachFiles } from "@/server/features/documents/files/attach-files";
import { chargedFor, destinationIn } from "@/server/features/documents/files/destination";
import { scanUpload } from "@/server/features/documents/files/scan/scan-upload";
import { openTypeGate } from "@/server/features/documents/files/types/type-gate";
import { loadByIds, requireOn } from "@/server/features/documents/find-document";
import { keepLooseFile, noteLooseFiles } from "@/server/features/file-store/loose-files";
import { refuseOverQuota } from "@/server/features/file-store/quota";
import { abandonFile, HEARTBEAT_MS, writeLooseFile } from "@/server/features/file-store/store-file";
import type { ActorContext } from "@/server/guard/context";
import { AppError, isAppError } from "@/server/platform/errors/app-error";
import { newStoredName } from "@/server/platform/storage/storage";
import { isRefusal } from "./create-documents";

type LotFile = Pick<NewFile, "documentId" | "name" | "revision" | "revisionDate" | "importId" | "chunks">;

interface Entry {
  file: LotFile;
  storedName: string;
  arrival?: Arrival;
  refusal?: AppError;
  isClaimed?: boolean;
}

function refuse(entry: Entry, error: unknown): void {
  if (!isRefusal(error)) throw error;
  entry.refusal = error;
}

async function storeAll(ctx: ActorContext, entries: Entry[]): Promise<void> {
  const ids = entries.map(({ file }) => file.documentId);
  const loaded = new Map((await loadByIds(ctx, ids)).map((document) => [document.id, document]));
  const hasRoom = new Set<number>();
  let lastBeat = ctx.now().getTime();

  async function store({ file, storedName }: Entry): Promise<Arrival> {
    // Behind a slow scanner or store, the sweep would take those that wait.
    if (ctx.now().getTime() - lastBeat >= HEARTBEAT_MS) {
      const beat = ctx.now().getTime();
      if (!(await keepLooseFile(ctx, ...entries.map((entry) => entry.storedName))))
        throw new AppError("UPLOAD_INTERRUPTED");
      lastBeat = beat;
    }
    const document = requireOn(ctx, "document.read", loaded.get(file.documentId));
    const destination = await destinationIn(ctx, document, file);
    const { chunks, mediaType } = await openTypeGate(ctx, destination, file);
    const organizationId = chargedFor(ctx, document);
    if (!hasRoom.has(organizationId)) await refuseOverQuota(ctx, organizationId);
    hasRoom.add(organizationId);
    const written = await writeLooseFile(ctx, storedName, { chunks });
    const stored = { ...written, name: file.name, mediaType: mediaType() };
    return { destination, stored, scan: await scanUpload(ctx, destination, stored) };
  }

  await inLanes(entries, async (entry) => {
    try {
      entry.arrival = await store(entry);
    } catch (error) {
      refuse(entry, error);
    }
  });
}

/** If one is refused, each is tried alone, so that it holds back no other. */
async function attachAll(ctx: ActorContext, entries: Entry[]): Promise<void> {
  try {
    const attached = await attachFiles(
      ctx,
      entries.map(({ arrival }) => arrival as Arrival),
    );
    for (const [index, entry] of entries.entries()) entry.isClaimed = attached[index]?.id === entry.arrival?.stored.id;
  } catch (error) {
    if (entries.length === 1 || !isAppError(error)) return refuse(entries[0] as Entry, error);
    for (const entry of entries) await attachAll(ctx, [entry]);
  }
}

/**
 * As `addFile` for small files, each of another document, which share its statements and its two commits.
 * It gives the refusal of each file that was not added.
 */
export async function addLot(ctx: ActorContext, lot: readonly LotFile[]): Promise<(AppError | undefined)[]> {
  const entries = lot.map((file): Entry => ({ file, storedName: newStoredName() }));
  await noteLooseFiles(
    ctx,
    entries.map(({ storedName }) => storedName),
  );
  try {
    await storeAll(ctx, entries);
    const arrived = entries.filter(({ arrival }) => arrival);
    if (arrived.length > 0) await attachAll(ctx, arrived);
    return entries.map(({ refusal }) => refusal);
  } finally {
    for (const { storedName, isClaimed } of entries) if (!isClaimed) await abandonFile(ctx, storedName);
  }
}
