import type { z } from "zod";
import { documentPermissions } from "@/domain/permissions";
import { summarizeFile } from "@/server/features/file-store/file-name";
import type { ActorContext } from "@/server/guard/context";
import { holdsOn } from "@/server/guard/reach/ways";
import { aboutDocument } from "@/server/guard/record/about";
import { record } from "@/server/guard/record/record";
import { findDocument } from "./find-document";
import type { documentDetail, fileState } from "./schemas";
import { revisionRowsOf } from "./stored-revisions";

export async function getDocument(ctx: ActorContext, id: string): Promise<z.input<typeof documentDetail>> {
  const document = await findDocument(ctx, id, "document.read");
  const history = (await revisionRowsOf(ctx, [id])).get(id) ?? [];
  await record(ctx, {
    action: "DOCUMENT_VIEWED",
    ...aboutDocument(document),
    details: { number: document.number, revision: document.revision },
  });
  return {
    ...document,
    revisions: history.map((revision) => ({
      ...revision,
      superseded: revision !== history.at(-1),
      files: revision.rows.map((row) => ({ ...row, ...summarizeFile(ctx, row) })),
    })),
    permissions: documentPermissions.filter((permission) => holdsOn(ctx.actor, permission, document)),
  };
}

/** For a page that waits for the scanner or the index. It tells nothing that a file says or is called, so it is no view. */
export async function getFileStates(ctx: ActorContext, id: string): Promise<z.input<typeof fileState>[]> {
  await findDocument(ctx, id, "document.read");
  const history = (await revisionRowsOf(ctx, [id])).get(id) ?? [];
  return history.flatMap(({ rows }) => rows.map(({ id, scanState, textState }) => ({ id, scanState, textState })));
}
