import { deepEqual, ok } from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { asTiff, slipSaying } from "../../made-scans";
import { until } from "../../patience";
import { documentFor, expectFiles } from "./expect-kept";

const WORDS = ["Bollard", "Fender", "Caisson", "Mooring"];
const PAGES = WORDS.length - 1;

/** Keeps one scan before OCR at all times, and follows its progress. */
export async function scans(world) {
  const slips = new Map();
  for (const word of WORDS) slips.set(word, await slipSaying(`${word} schedule`));
  const sent = [];
  let [open, checked] = [undefined, 0];

  async function follow() {
    const [{ ocr } = {}] = await world.admin.query("documents.fileStates", { id: open.id });
    const done = ocr?.done ?? 0;
    ok(done >= open.done, "a page that OCR had read was lost");
    world.counts.pages += done - open.done;
    open.done = done;
    if (ocr?.state === "done") open = undefined;
  }

  async function expectRead({ id, fileId, words }) {
    const states = await world.admin.query("documents.fileStates", { id });
    deepEqual(
      states.map(({ textState, ocr }) => [textState, ocr.done, ocr.failed]),
      [["indexed", PAGES, 0]],
    );
    const parts = await world.sql("select part from file_texts where file_id = ?", [fileId]);
    deepEqual(parts.length, PAGES, "a page's text is not kept once");
    for (const word of WORDS) {
      const found = (await world.admin.all("documents.list", { query: word })).some((each) => each.id === id);
      deepEqual(found, words.includes(word), `a scan and the search disagree about ${word}`);
    }
  }

  return {
    async prepare(random) {
      if (open) return;
      const words = WORDS.toSpliced(random.below(WORDS.length), 1);
      const bytes = asTiff(...words.map((word) => slips.get(word)));
      open = { ...(await documentFor(world, bytes, random)), words, done: 0 };
      sent.push(open);
      open.fileId = (await world.admin.upload(open.id, bytes, { name: "fax.tif" })).id;
    },
    step: () => sleep(200).then(follow),
    async check({ everything }) {
      if (open && !open.fileId) await expectFiles(world, [open]);
      if (open && !open.fileId) open = undefined;
      if (open) await follow();
      if (open && !everything) world.counts.unreadScans++;
      if (open && everything) await until("OCR", () => follow().then(() => !open), 200);
      const ended = sent.filter((scan) => scan.fileId && scan !== open);
      await expectFiles(world, ended.slice(everything ? 0 : checked));
      for (const scan of ended.slice(everything ? 0 : checked)) await expectRead(scan);
      checked = ended.length;
      world.counts.scans = checked;
    },
  };
}
