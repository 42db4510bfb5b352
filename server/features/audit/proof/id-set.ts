const IDS_IN_A_BLOCK = 2 ** 16;

export interface IdSet {
  readonly size: number;
  add(id: number): void;
  has(id: number): boolean;
}

/** One bit for each id: 5 million take 625 kB, where a Set would take 200 MB. */
export function createIdSet(): IdSet {
  const blocks = new Map<number, Uint8Array>();
  const blockOf = (id: number): number => Math.floor(id / IDS_IN_A_BLOCK);
  const byteOf = (id: number): number => (id % IDS_IN_A_BLOCK) >> 3;
  const bitOf = (id: number): number => 1 << (id % 8);
  const set = {
    size: 0,
    has: (id: number): boolean => ((blocks.get(blockOf(id))?.[byteOf(id)] ?? 0) & bitOf(id)) !== 0,
    add(id: number): void {
      if (set.has(id)) return;
      const block = blocks.get(blockOf(id)) ?? new Uint8Array(IDS_IN_A_BLOCK / 8);
      blocks.set(blockOf(id), block);
      block[byteOf(id)] = (block[byteOf(id)] ?? 0) | bitOf(id);
      set.size++;
    },
  };
  return set;
}
