// What people write in a table that is no value, or no row of it.

const DITTO = /^(?:["”“〃″]|''|,,|-+ ?(?:do|["”〃]) ?-+|do\.|ditto|(?:same )?as above|เหมือน(?:ข้าง|ด้าน)บน|ตามข้างต้น)$/i;
const NOTHING = /^(?:[-–—_.]+|n\/a|ไม่มี)$/i;
const NO_DATE_YET = /^(?:tb[acd]|n\.?a\.?|none|pending|\?+|ยังไม่(?:มี|กำหนด|ระบุ)|ไม่ระบุ)$/i;
const TOTAL = /^(?:(?:grand |sub-? ?)?totals?\b(?!-)|รวม(?:ทั้ง(?:สิ้น|หมด)|จำนวน)?(?![ก-๎])|ยอดรวม)/i;
const COUNT = /^[\d๐-๙,.]+ ?[\p{L}\p{M}.]{0,12}$/u;
const SIGNATURE =
  /^(?:(?:prepared|checked|approved|reviewed|compiled|certified|received) by\b|(?:signed|signature|name|position|date|notes?|remarks?|legend) ?[:_.…]|page \d+ of \d+$|ลงชื่อ|ผู้(?:จัดทำ|ตรวจสอบ|ตรวจ|อนุมัติ|รับรอง)|จัดทำโดย|ตำแหน่ง[ :.]|หมายเหตุ|\((?![^)]*\d).*\)$|[_.…]{4})/i;

export const isDitto = (text: string): boolean => DITTO.test(text);
export const isNothing = (text: string): boolean => NOTHING.test(text);
export const isNoDate = (text: string): boolean => NO_DATE_YET.test(text);

/** `texts` are all that the row holds, and `identity` is what stands where its number should. */
export function isFooter(texts: readonly string[], identity: string): boolean {
  const [first = ""] = texts;
  if (SIGNATURE.test(identity || first)) return texts.length <= 6;
  const label = texts.find((text) => TOTAL.test(text));
  return (
    label !== undefined &&
    (label === identity || !identity || label === first) &&
    texts.every((text) => text === label || COUNT.test(text))
  );
}
