const NAMES = [
  "january jan มกราคม มกรา มค",
  "february feb กุมภาพันธ์ กุมภา กพ",
  "march mar มีนาคม มีนา มีค",
  "april apr เมษายน เมษา เมย",
  "may พฤษภาคม พฤษภา พค",
  "june jun มิถุนายน มิถุนา มิย",
  "july jul กรกฎาคม กรกฏาคม กรกฎา กค",
  "august aug สิงหาคม สิงหา สค",
  "september sep sept กันยายน กันยา กย",
  "october oct ตุลาคม ตุลา ตค",
  "november nov พฤศจิกายน พฤศจิกา พย",
  "december dec ธันวาคม ธันวา ธค",
];

/** From 1, by name in lower case without dots. It includes the common misspelling of กรกฎาคม. */
export const monthNumbers: ReadonlyMap<string, number> = new Map(
  NAMES.flatMap((names, index) => names.split(" ").map((name) => [name, index + 1] as const)),
);
