const SECRET =
  /^(?:(?:strictly|highly|commercial(?:ly)?(?: in)?|private (?:and|&)|company|top)[ -])?(?:confiden|secret\b|restricted\b|privileged\b|sensitive$|private$|internal(?: use)?(?: only)?$)|(?:^|[\s(]|เอกสาร|หนังสือ|ความ)(?:ลับ(?:มาก|ที่สุด|เฉพาะ)?|ปกปิด)(?:$|[\s)])|^(?:ใช้)?ภายใน(?:เท่านั้น)?$|^ห้ามเผยแพร่|\bdo not (?:share|distribute|disclose)/i;
const YES = /^(?:yes|y|true|1|x|[✓✔√]|ใช่)$/i;
const NO =
  /^(?:no|n|false|0|none|public|open|normal|general|external|unclassified|unrestricted|(?:non|not)[ -]?confidential|ไม่|ไม่ใช่|ไม่ลับ|ปกติ|ทั่วไป|ธรรมดา|เปิดเผย(?:ได้)?|ภายนอก)$/i;

/** Whether a cell, in whichever column, says that its document is not for everyone. */
export const saysSecret = (text: string): boolean => SECRET.test(text);

/** A cell of the column that decides it. Undefined for a word that could mean either. */
export function isInternal(text: string): boolean | undefined {
  if (NO.test(text)) return false;
  return YES.test(text) || saysSecret(text) ? true : undefined;
}
