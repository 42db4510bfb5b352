import { ok } from "node:assert/strict";
import { SEGMENT_SIZE } from "@/server/platform/crypto/file-format";
import { beginTus } from "../../tus";
import { documentFor, expectFiles } from "./expect-kept";

/** One upload at a time, a piece a step. Pieces end within segments and run across them, and an upload outlives kills. */
export function resumableUploads(world) {
  const documents = [];
  let [open, checked] = [undefined, 0];

  function hear({ offset, fileId }) {
    open.offset = offset;
    if (!fileId) return;
    documents.push({ ...open.document, fileId });
    world.counts.resumables++;
    open = undefined;
  }

  async function send(length) {
    open.sent = Math.min(open.offset + length, open.bytes.length);
    hear(await open.upload.patch(open.offset, open.bytes.subarray(open.offset, open.sent)));
    world.counts.pieces++;
  }

  return {
    async prepare(random) {
      if (open) return;
      const bytes = random.bytes(1 + random.below(3 * SEGMENT_SIZE));
      const document = await documentFor(world, bytes, random);
      const upload = await beginTus(world.admin, bytes.length, { documentId: document.id, name: "model.bin" });
      open = { bytes, document, upload, offset: 0, sent: 0 };
    },
    step: (random) => send(1 + random.below(random.pick([100_000, 1.5 * SEGMENT_SIZE]))),
    async check({ everything }) {
      if (open) {
        const state = await open.upload.state();
        ok(state.offset >= open.offset, "an acknowledged offset was lost");
        ok(state.offset <= open.sent, "an upload has bytes that were never sent");
        world.counts.resumed += Number(state.offset > 0 && !state.fileId && !everything);
        hear(state);
      }
      if (open && everything) await send(open.bytes.length);
      await expectFiles(world, documents.slice(everything ? 0 : checked));
      checked = documents.length;
    },
  };
}
