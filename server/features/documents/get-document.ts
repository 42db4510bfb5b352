import { sql } from "drizzle-orm";
import type { z } from "zod";
import { sentFiles } from "@/db/schema";
import { describeFile } from "@/server/features/file-store/file-name";
import { readingStates } from "@/server/features/search/ocr/reading-states";
import { holdsAnywhere } from "@/server/guard/actor";
import type { ActorContext } from "@/server/guard/context";
import { mayUse, permissionsOn } from "@/server/guard/reach/ownership";
import { maySendLive } from "@/server/guard/reach/transmittals";
import { record } from "@/server/guard/record/record";
import { preparedSelect } from "@/server/guard/rows/prepared";
import { aboutReading } from "./about-reading";
import { findDocument } from "./find-document";
import type { documentDetail, fileState } from "./schemas";
import { digestsOf, released, revisionsOfOne } from "./stored-revisions";
import { noteRead } from "./unread";

const selectSent = preparedSelect((db) =>
  db
    .selectDistinct({ id: sentFiles.fileId })
    .from(sentFiles)
    .where(sql`${sentFiles.fileId} in (${sql.placeholder("ids")})`),
);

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
  // Only whoever is refused a change because of it learns that a file was sent.
  const ownFiles = mayUse(ctx.actor, "document.edit", document)
    ? history.flatMap(({ files }) => files.map((file) => file.id))
    : [];
  const sent = ownFiles.length > 0 ? await selectSent(ctx.db, { ids: ownFiles }) : [];
  await noteRead(ctx, document);
  const superseded = issued.slice(0, -1).map((revision) => revision.id);
  const readingOf = await readingStates(
    ctx,
    history.flatMap(({ files }) => files),
  );
  return {
    ...document,
    revisions: history.map((revision) => ({
      ...revision,
      superseded: superseded.includes(revision.id),
      withdrawn: revision.withdrawnAt !== null,
      files: revision.files.map((row) => ({
        ...row,
        ...describeFile(ctx, row),
        ...readingOf(row),
        withdrawn: row.withdrawnAt !== null,
        sent: sent.some((file) => file.id === row.id),
      })),
    })),
    archived: document.archivedIn !== null,
    sendable: holdsAnywhere(ctx.actor, "document.send") && maySendLive(ctx.actor, document),
    permissions: permissionsOn(ctx.actor, document),
  };
}

/** For a page that waits for the scanner or the index. It tells nothing that a file says or is called, so it is no view. */
export async function getFileStates(ctx: ActorContext, id: string): Promise<z.input<typeof fileState>[]> {
  const history = await revisionsOfOne(ctx, await findDocument(ctx, id, "document.read"));
  const rows = history.flatMap(({ files }) => files);
  const readingOf = await readingStates(ctx, rows);
  return rows.map((row) => ({ ...row, ...readingOf(row) }));
}
