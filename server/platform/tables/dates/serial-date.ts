const DAY_MS = 86_400_000;
// Excel counts a 29 February 1900 that never was, so its later days run from the 30th and not the 31st.
const EPOCH_1900 = Date.UTC(1899, 11, 30);
const EPOCH_1904 = Date.UTC(1904, 0, 1);
const LAST_SERIAL = 2_957_003;

/** A spreadsheet's count of days as YYYY-MM-DD. */
export function serialDate(serial: number, date1904 = false): string | undefined {
  if (serial < 1 || serial > LAST_SERIAL) return undefined;
  // Arithmetic on dates can leave midnight a hair short.
  const days = Math.floor(serial + 1e-8);
  return new Date((date1904 ? EPOCH_1904 : EPOCH_1900) + days * DAY_MS).toISOString().slice(0, 10);
}
