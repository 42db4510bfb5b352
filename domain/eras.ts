export const BUDDHIST_OFFSET = 543;

// The two eras' spans do not overlap, so a year is never converted twice.
export const FIRST_YEAR = 1900;
export const LAST_YEAR = 2199;

export function commonEra(year: number): number {
  return year >= FIRST_YEAR + BUDDHIST_OFFSET && year <= LAST_YEAR + BUDDHIST_OFFSET ? year - BUDDHIST_OFFSET : year;
}
