/** Anywhere in a cell. Several Thai words merely end in the letters of ลับ. */
const SECRET =
  /(?<!\b(?:non|not|no longer)[ -]?)confidential|top secret|\bp ?& ?c\b|\bdo not (?:share|distribute|disclose)|\binternal use\b|(?<![กสหตพคบ]|ไม่)ลับ(?!คม|แล|ตา)|ปกปิด|ไม่เปิดเผย|ห้าม(?:เผยแพร่|เปิดเผย|ส่งต่อ)/i;
/** Only by themselves, since a road can be restricted and a wall internal. */
const SECRET_ALONE =
  /^(?:(?:strictly|highly|commercially|company) )?(?:secret|restricted|privileged|sensitive|private|internal(?: only)?|conf\.?|(?:ใช้)?ภายใน(?:เท่านั้น)?)$/i;
const YES = /^(?:yes|y|true|1|x|[✓✔√]|ใช่)$/i;
const NO =
  /^(?:no|n|false|0|none|public|open|normal|general|external|unclassified|unrestricted|(?:non|not)[ -]?confidential|ไม่|ไม่ใช่|ไม่ลับ|ปกติ|ทั่วไป|ธรรมดา|เปิดเผย(?:ได้)?|ภายนอก)$/i;

/** Whether a cell, in whichever column, says that its document is not for everyone. */
export const saysSecret = (text: string): boolean =>
  SECRET.test(text) || text.split(/ [-–] |[,;:/()]/).some((part) => SECRET_ALONE.test(part.trim()));

/** A cell of the column that decides it. Undefined for a word that could mean either. */
export function isInternal(text: string): boolean | undefined {
  if (NO.test(text)) return false;
  return YES.test(text) || saysSecret(text) ? true : undefined;
}
