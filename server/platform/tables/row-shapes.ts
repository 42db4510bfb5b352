// What people write in a table that is no value, or no row of it.

const DITTO =
  /^(?:["”“〃″]{1,2}|''|,,|-+ ?(?:do|\/\/|["”〃]) ?-+|do\.|ditto|(?:same )?as above|เหมือน(?:ข้างบน|ด้านบน|เดิม)|ตามข้างต้น)$/i;
const NOTHING = /^(?:[-–—_.]+|n\/a|ไม่มี)$/i;
const NO_DATE_YET = /^(?:tb[acd]|n\.?a\.?|none|pending|\?+|ยังไม่(?:มี|กำหนด|ระบุ)|ไม่ระบุ)$/i;
const TOTAL =
  /^(?:(?:grand |sub-? ?)?totals?(?: (?:(?:no\.?|number) of )?(?:documents?|drawings?|letters?|items?|sheets?|files?|issued))*|รวม(?:ทั้ง(?:สิ้น|หมด)|จำนวน|เอกสาร)*|ยอดรวม)(?:[ :=]+(?:[\d๐-๙].{0,30})?)?$/i;
const COUNT = /^[\d๐-๙,.]+ ?[\p{L}\p{M}. ]{0,25}$/u;
/** Before a heading, as in "A. Civil works". */
const SECTION_MARK = /^(?:[A-Zก-ฮ]|[IVX]{1,4})\.?$/;
const SIGNATURE =
  /^(?:(?:prepared|checked|approved|reviewed|compiled|certified|received|issued) by\b|(?:signed|signature|name|position|date|notes?|remarks?|legend) ?[:_.…]|page \d+ of \d+$|ลงชื่อ|ผู้(?:จัดทำ|ตรวจสอบ|ตรวจ|อนุมัติ|รับรอง)|จัดทำโดย|ตำแหน่ง[ :.]|หมายเหตุ|\((?![^)]*\d).*\)$|[_.…]{4})/i;

export const isDitto = (text: string): boolean => DITTO.test(text);
export const isNothing = (text: string): boolean => NOTHING.test(text);
/** A row's text, if the row could be a heading: a single cell, or a letter and its heading. */
export const headingOf = (texts: readonly string[]): string | undefined =>
  texts.length === 1 || (texts.length === 2 && SECTION_MARK.test(texts[0] ?? "")) ? texts.at(-1) : undefined;
export const isNoDate = (text: string): boolean => NO_DATE_YET.test(text);

/** `texts` are all that the row holds, and `identity` is what stands where its number should. */
export function isFooter(texts: readonly string[], identity: string): boolean {
  const [first = ""] = texts;
  if (SIGNATURE.test(identity) || (!/[\d๐-๙]/.test(identity) && SIGNATURE.test(first))) return texts.length <= 6;
  const label = texts.find((text) => TOTAL.test(text));
  return (
    label !== undefined &&
    (label === identity || !identity || label === first) &&
    texts.every((text) => text === label || COUNT.test(text))
  );
}
