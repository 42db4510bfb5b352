import { documentFor, expectFiles } from "./expect-kept";

export function uploads(world) {
  const documents = [];
  let [next, checked] = [undefined, 0];
  return {
    async prepare(random) {
      if (next) return;
      const bytes = random.bytes(1 + random.below(random.pick([2000, 100_000, 1_500_000])));
      next = { bytes, document: await documentFor(world, bytes, random) };
    },
    async step() {
      const { bytes, document } = next;
      next = undefined;
      documents.push(document);
      document.fileId = (await world.admin.upload(document.id, bytes, { name: "survey.bin" })).id;
      world.counts.uploads++;
    },
    async check({ everything }) {
      await expectFiles(world, documents.slice(everything ? 0 : checked));
      checked = documents.length;
    },
  };
}
