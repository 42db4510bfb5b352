// A slot is a document's number in the index.

/** Larger blocks make a search read fewer pages, and make each new file rewrite longer rows. */
export const BLOCK_SLOTS = 8192;

export const blockOf = (slot: number): number => Math.floor(slot / BLOCK_SLOTS);

/** Two bytes each, and only the first has its high bit set, so that SQL's INSTR and REPLACE cannot match across two. */
export function packSlots(slots: readonly number[]): Buffer {
  const packed = Buffer.allocUnsafe(slots.length * 2);
  slots.forEach((slot, index) => {
    packed[index * 2] = 0x80 | ((slot % BLOCK_SLOTS) >> 7);
    packed[index * 2 + 1] = slot & 0x7f;
  });
  return packed;
}

/** One bit for each slot of the index. */
export class SlotSet {
  private constructor(readonly bits: Uint8Array) {}

  static none(blocks: number): SlotSet {
    return new SlotSet(new Uint8Array((blocks * BLOCK_SLOTS) / 8));
  }

  static all(blocks: number): SlotSet {
    return new SlotSet(SlotSet.none(blocks).bits.fill(0xff));
  }

  /** A set for the same blocks, with no slot. */
  emptied(): SlotSet {
    return new SlotSet(new Uint8Array(this.bits.length));
  }

  addPacked(block: number, packed: Uint8Array): void {
    const { bits } = this;
    const first = (block * BLOCK_SLOTS) / 8;
    for (let index = 0; index < packed.length; index += 2) {
      const low = packed[index + 1] ?? 0;
      const byte = first + (((packed[index] ?? 0) & 0x7f) << 4) + (low >> 3);
      bits[byte] = (bits[byte] ?? 0) | (1 << (low & 7));
    }
  }

  // These go 32 slots at a time, each in a loop of its own: a shared one with a callback takes five times as long.

  private get words(): Int32Array {
    return new Int32Array(this.bits.buffer);
  }

  and({ words: others }: SlotSet): SlotSet {
    const words = this.words.slice();
    for (let index = 0; index < words.length; index++) words[index] = (words[index] ?? 0) & (others[index] ?? 0);
    return new SlotSet(new Uint8Array(words.buffer));
  }

  or({ words: others }: SlotSet): SlotSet {
    const words = this.words.slice();
    for (let index = 0; index < words.length; index++) words[index] = (words[index] ?? 0) | (others[index] ?? 0);
    return new SlotSet(new Uint8Array(words.buffer));
  }

  without({ words: others }: SlotSet): SlotSet {
    const words = this.words.slice();
    for (let index = 0; index < words.length; index++) words[index] = (words[index] ?? 0) & ~(others[index] ?? 0);
    return new SlotSet(new Uint8Array(words.buffer));
  }

  /** The blocks in which it has a slot. */
  blocks(): number[] {
    const { words } = this;
    const blocks: number[] = [];
    for (let index = 0; index < words.length; index++)
      if (words[index] !== 0 && blocks.at(-1) !== blockOf(index * 32)) blocks.push(blockOf(index * 32));
    return blocks;
  }

  /** Its slots, unless there are more than `most`. */
  list(most: number): number[] | undefined {
    const { words, bits } = this;
    const slots: number[] = [];
    for (let word = 0; word < words.length && slots.length <= most; word++) {
      if (words[word] === 0) continue;
      for (let index = 4 * word; index < 4 * word + 4; index++)
        for (let byte = bits[index] ?? 0; byte !== 0; byte &= byte - 1)
          slots.push(index * 8 + 31 - Math.clz32(byte & -byte));
    }
    return slots.length > most ? undefined : slots;
  }
}
