/** Excel's own. */
export const MAX_SHEET_ROWS = 1_048_576;
export const MAX_SHEET_COLUMNS = 16_384;
export const MAX_CELL_LENGTH = 32_767;

export const MAX_SHEETS = 1000;

/** Headers are compared with each other, in time that grows with their square. */
export const MAX_NAMED_COLUMNS = 500;

export const MIB = 1024 * 1024;

// These two grow with the row limit, so that one setting governs the size of an import.

export function maxUnpackedBytes(maxRows: number): number {
  return 32 * MIB + maxRows * 2048;
}

export function maxKeptCharacters(maxRows: number): number {
  return 8 * MIB + maxRows * 512;
}
