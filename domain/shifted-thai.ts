/** U+F700 to U+F71A, which Thai fonts use for shifted and clipped forms, as the letters that they show. */
const SHIFTED_THAI =
  "\u0e10\u0e34\u0e35\u0e36\u0e37\u0e48\u0e49\u0e4a\u0e4b\u0e4c\u0e48\u0e49\u0e4a\u0e4b\u0e4c\u0e0d" +
  "\u0e31\u0e4d\u0e47\u0e48\u0e49\u0e4a\u0e4b\u0e4c\u0e38\u0e39\u0e3a";

export function unshiftThai(text: string): string {
  return text.replace(/[\uf700-\uf71a]/g, (form) => SHIFTED_THAI.charAt(form.charCodeAt(0) - 0xf700));
}
