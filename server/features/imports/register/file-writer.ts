import { setImmediate } from "node:timers/promises";
import type { FileToAdd, Writer } from "@/domain/imports/carry-out";
import { addFile, type NewFile } from "@/server/features/documents/files/add-file";
import type { ActorContext } from "@/server/guard/context";
import { describeFailure } from "@/server/platform/errors/describe";
import { addLot } from "./add-lot";
import { isRefusal } from "./create-documents";
import type { DiskFolder } from "./disk-folder";

/** A larger file's time goes to its bytes, and it would keep a whole lot waiting. */
const SMALL_BYTES = 2 ** 22;

/** Small files that it is given in one turn of the event loop are added as one lot. */
export function fileWriter(
  ctx: ActorContext,
  folder: DiskFolder,
  importId: string,
): Pick<Writer, "attach" | "sharesWork"> {
  const sharesWork = ({ path }: FileToAdd): boolean => folder.sizeOf(path) < SMALL_BYTES;
  const waiting: NewFile[] = [];
  let added: ReturnType<typeof addLot> | undefined;

  async function addWithOthers(file: NewFile): Promise<void> {
    const place = waiting.push(file) - 1;
    if (place === 0) added = setImmediate().then(() => addLot(ctx, waiting.splice(0)));
    const refusal = (await added)?.[place];
    if (refusal) throw refusal;
  }

  return {
    sharesWork,
    async attach(documentId, toAdd) {
      const { name, revision, revisionDate, path } = toAdd;
      const file = { documentId, name, revision, revisionDate, importId, chunks: folder.read(path) };
      try {
        await (sharesWork(toAdd) ? addWithOthers(file) : addFile(ctx, file));
        return undefined;
      } catch (error) {
        if (!isRefusal(error)) throw error;
        return { cause: describeFailure(error, ctx.request).message };
      }
    },
  };
}
