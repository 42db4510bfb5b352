// What a file's name says of its document, as document controllers write them.

export interface Reading {
  number: string;
  /** Empty where the name has none. */
  revision: string;
  title: string;
}

const SEPARATORS = /^[\s_.,–-]+|[\s_,–-]+$/g;
const LABEL = String.raw`[A-Za-z]?\d{1,3}[A-Za-z]?|[A-Za-z]{1,2}|[ก-ฮ]`;
const END = String.raw`(?![\p{L}\p{M}\p{N}])`;

/** With a word that says so, anywhere after the number. `REV` may run on into one letter only, or it would eat `Review`. */
const NAMED = new RegExp(
  String.raw`(?:[\s_-]+[([]?|[([]|(?<=\d))(?:(?:rev(?:ision)?|ver(?![a-z]))(?:[\s._-]+(${LABEL})|([A-Za-z]?\d{1,3}|[A-Za-z]))|(?:ฉบับ)?แก้ไข(?:ครั้งที่|ที่)?[\s_]*(\d{1,3}|[๐-๙]{1,3}))${END}[)\]]?`,
  "iu",
);
const BRACKETED = /\s*[([]([A-Z]|[A-Z]\d{1,2})[)\]]/;
/** At the number's end it may as well be part of the number. */
const BARE = /(?<=\d)[_-](?:R(\d{1,2})|([A-Z]|[PC]\d\d))$/;
const COPY_MARK = /\s*\(\d\)$|\s*- (?:copy|สำเนา)$/i;
const LEADING_DATE = /^(?:\d{4}-\d\d-\d\d|(?:19|20|25)\d{6})[\s_]+(?=[^\s_]*\d)/;
/** Up to two words in capitals or Thai abbreviations, then one with a digit, then more such between underscores. */
const NUMBER =
  /^(?:(?:[A-Z&.-]+|[ก-ฮ.]+\.)[\s_]){0,2}[^\s_]*[\d๐-๙][^\s_]*(?:(?:_[A-Z]+)*_[A-Z\d-]*\d[A-Z\d-]*(?![^\s_]))*(?:_[A-Z](?![^\s_]))?/;
/** A word that a hyphen joins to the number's last digit. */
const HYPHENED_TITLE = /(?<=\d)-(?:\p{Lu}\p{Ll}{2}|[ก-ฮเ-ไ][ก-๎]{2})[^\d๐-๙]*$/u;
const CAMERA =
  /^(?:IMG|DSC[NF]?|PXL|DJI|MVIMG|GOPR|LINE_ALBUM|WhatsApp Image|S_+(?=\d{5}))[\s_-]*\D{0,40}\d.*\.(?:jpe?g|png|heic|webp)$/i;

const stemOf = (name: string): string => name.normalize().replace(/(.)\.[A-Za-z][A-Za-z\d]{0,5}$/, "$1");

export const isPhoto = (name: string): boolean => CAMERA.test(name);

const tidy = (text: string): string => text.replace(SEPARATORS, "").replace(/[\s_]+/g, " ");

/** For names such as `L2 Floor plan` and `L2 Ceiling plan`, whose beginning alone does not tell them apart. */
export function withTitleInNumber(reading: Reading): Reading {
  const { number, title } = reading;
  return title === number ? reading : { ...reading, number: `${number} ${title}`.trim().slice(0, 120) };
}

/** The likeliest reading first. A later one counts only where a document has its number. */
export function readingsOf(name: string): [Reading, ...Reading[]] {
  const whole = stemOf(name).trim();
  const stem = whole.replace(COPY_MARK, "").replace(LEADING_DATE, "");
  const mark = NAMED.exec(stem) ?? BRACKETED.exec(stem);
  const rest = mark ? `${stem.slice(0, mark.index)} ${stem.slice(mark.index + mark[0].length)}` : stem;
  const revision = mark?.slice(1).find(Boolean)?.toUpperCase() ?? "";
  const found = NUMBER.exec(rest)?.[0].replace(HYPHENED_TITLE, "");
  const number = (found?.replace(SEPARATORS, "") ?? tidy(rest)).slice(0, 120) || whole.slice(0, 120);
  const title = found ? tidy(rest.slice(found.length)) : tidy(rest);
  const plain = { number, revision, title };
  // An earlier release took the whole name for the number.
  const asWhole = { number: whole.slice(0, 120), revision: "", title };
  const titled = withTitleInNumber(plain);
  const bare = mark ? null : BARE.exec(number);
  return bare
    ? [{ number: number.slice(0, bare.index), revision: bare[1] ?? bare[2] ?? "", title }, plain, titled, asWhole]
    : [plain, titled, asWhole];
}
