import { isUtf8 } from "node:buffer";
import iconv from "iconv-lite";
import { likelyCodePage } from "@/server/platform/tables/csv/code-page";

/** A sign by itself, such as °, ² or Ø, is what it seems in either language. */
const LONE_SIGN = /(?<![\xa1-\xff])[\xa1-\xbf\xd7\xd8](?![\xa1-\xff.])/g;

/** Old Thai fonts put their letters where Western ones have accents, so their files claim the Western code page. */
export function unmaskThai(text: string): string {
  // Three different bytes in a row: a ruled line of one sign is no word.
  if (!/([\xa1-\xfb])(?!\1)[\xa1-\xfb]{2}/.test(text)) return text;
  if (likelyCodePage(text.replace(LONE_SIGN, " ")) !== "windows-874") return text;
  return text.replace(/[\xa1-\xfb]{2,}|[\xa1-\xce](?=\.)/g, (run) => iconv.decode(Buffer.from(run, "latin1"), "cp874"));
}

/** Text from before Unicode, whose file may name its code page wrongly or not at all. */
export function decodeOldText(bytes: Buffer, codePage = "cp1252"): string {
  const text = iconv.decode(bytes, codePage);
  const unmasked = unmaskThai(text);
  if (!isUtf8(bytes)) return unmasked;
  // A short Thai word can happen to be valid UTF-8: the bytes of แบบ also spell Ẻ.
  const unicode = bytes.toString();
  const isThaiPage = unmasked !== text || codePage === "cp874";
  return isThaiPage && /^[ -~ก-๛]*$/.test(unmasked) && !/[ก-๛]/.test(unicode) ? unmasked : unmaskThai(unicode);
}
