import type { z } from "zod";
import { summarizeFile } from "@/server/features/file-store/file-name";
import type { ActorContext } from "@/server/guard/context";
import { permissionsOn } from "@/server/guard/reach/ownership";
import { record } from "@/server/guard/record/record";
import { aboutReading } from "./about-reading";
import { findDocument } from "./find-document";
import type { documentDetail, fileState } from "./schemas";
import { digestsOf, released, revisionsOfOne } from "./stored-revisions";

export async function getDocument(ctx: ActorContext, id: string): Promise<z.input<typeof documentDetail>> {
  const document = await findDocument(ctx, id, "document.read");
  const history = await revisionsOfOne(ctx, document);
  const issued = released(history);
  await record(ctx, {
    action: "DOCUMENT_VIEWED",
    ...aboutReading(ctx, document, {
      details: { number: document.number, revision: document.revision },
      evidence: { files: digestsOf(issued.slice(-1)) },
    }),
  });
  const superseded = issued.slice(0, -1).map((revision) => revision.id);
  return {
    ...document,
    revisions: history.map((revision) => ({
      ...revision,
      superseded: superseded.includes(revision.id),
      withdrawn: revision.withdrawnAt !== null,
      files: revision.files.map((row) => ({ ...row, ...summarizeFile(ctx, row), withdrawn: row.withdrawnAt !== null })),
    })),
    archived: document.archivedIn !== null,
    permissions: permissionsOn(ctx.actor, document),
  };
}

/** For a page that waits for the scanner or the index. It tells nothing that a file says or is called, so it is no view. */
export async function getFileStates(ctx: ActorContext, id: string): Promise<z.input<typeof fileState>[]> {
  const history = await revisionsOfOne(ctx, await findDocument(ctx, id, "document.read"));
  return history.flatMap(({ files }) => files);
}
