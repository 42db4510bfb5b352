import { Readable } from "node:stream";
import { createDocument } from "@/server/features/documents/create-document";
import { addFile } from "@/server/features/documents/files/add-file";
import { getDocument } from "@/server/features/documents/get-document";
import { withdrawRevision } from "@/server/features/documents/revisions/corrections";
import { setTrashed } from "@/server/features/documents/trash";
import { updateDocument } from "@/server/features/documents/update-document";
import type { Actor } from "@/server/guard/actor";
import type { ActorContext } from "@/server/guard/context";
import { localTime } from "@/server/platform/text/local-day";
import { inventedDocuments } from "./invented-documents";
import { PROJECT } from "./invented-site";
import { sampleFiles } from "./sample-files";
import { sendTransmittals } from "./send-transmittals";

const DAYS_APART = 9;

/** Each step is taken as one of the invented people, within their rights, and so leaves a history. */
export async function fileDocuments(
  ctx: ActorContext,
  actors: ReadonlyMap<string, Actor>,
  onProgress: (done: number, total: number) => void,
): Promise<void> {
  const as = (username: string): ActorContext => ({
    ...ctx,
    actor: actors.get(username) as Actor,
    request: { ...ctx.request, userAgent: "bollard demo" },
  });
  const ids = new Map<string, string>();
  const total = inventedDocuments.length;
  for (const [
    index,
    { by, formats, revisions, later, last, internal = false, ...described },
  ] of inventedDocuments.entries()) {
    const { number, title, tags } = described;
    const issued = new Date(ctx.now().getTime() - (total - index) * DAYS_APART * 86_400_000);
    const date = localTime(issued, ctx.settings.TIME_ZONE).slice(0, 10);
    const { id } = await createDocument(as(by), { ...described, project: PROJECT.code, date, internal });
    ids.set(number, id);
    const [lastLabel = ""] = revisions.at(-1) ?? [];
    for (const [revision, text] of revisions) {
      const draft = last === "draft" && revision === lastLabel;
      for (const format of formats) {
        const bytes = await sampleFiles[format]([
          title,
          `${number}, revision ${revision}`,
          text,
          "Invented for Bollard's demo.",
        ]);
        const name = `${number} rev ${revision}.${format}`;
        await addFile(as(by), { documentId: id, name, revision, draft, chunks: Readable.from([bytes]) });
      }
    }
    const { version } = await getDocument(as(internal ? by : "owner.manager"), id);
    if (later === "tagged") await updateDocument(as(by), { id, version, tags: [...tags, "approved"] });
    if (later === "trashed") await setTrashed(as("demo.admin"), id, true);
    if (last === "withdrawn")
      await withdrawRevision(as(by), { documentId: id, label: lastLabel, reason: "The wrong file was attached." });
    onProgress(index + 1, total);
  }
  await sendTransmittals(as, ids);
}
